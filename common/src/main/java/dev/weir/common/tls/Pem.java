package dev.weir.common.tls;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads certificates, and keys in the three forms that OpenSSL and cert-manager write. */
final class Pem {
  private static final Pattern CERTIFICATE =
      Pattern.compile("-----BEGIN CERTIFICATE-----([^-]*)-----END");
  private static final Pattern KEY =
      Pattern.compile("-----BEGIN (RSA |EC )?PRIVATE KEY-----([^-]*)-----END");
  private static final int DER_SEQUENCE = 0x30;
  private static final int DER_OCTET_STRING = 0x04;
  private static final byte[] DER_ZERO = {2, 1, 0};

  private Pem() {}

  static List<X509Certificate> certificates(String text) throws GeneralSecurityException {
    CertificateFactory factory = CertificateFactory.getInstance("X.509");
    List<X509Certificate> found = new ArrayList<>();
    for (Matcher block = CERTIFICATE.matcher(text); block.find(); ) {
      var der = new ByteArrayInputStream(decode(block.group(1)));
      found.add((X509Certificate) factory.generateCertificate(der));
    }
    if (found.isEmpty()) {
      throw new GeneralSecurityException("there is no PEM certificate");
    }
    return found;
  }

  static PrivateKey privateKey(String text, PublicKey partner) throws GeneralSecurityException {
    Matcher block = KEY.matcher(text);
    if (!block.find()) {
      throw new GeneralSecurityException(
          text.contains("ENCRYPTED")
              ? "the key is encrypted; decrypt it with openssl pkey"
              : "there is no PEM private key");
    }
    byte[] der = decode(block.group(2));
    byte[] pkcs8 = block.group(1) == null ? der : wrap(der, partner);
    try {
      return KeyFactory.getInstance(partner.getAlgorithm())
          .generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
    } catch (InvalidKeySpecException e) {
      throw new GeneralSecurityException("the key is damaged, or is not the certificate's", e);
    }
  }

  /** The JDK reads PKCS #8 only, which is a bare key after its algorithm's identifier. */
  private static byte[] wrap(byte[] bareKey, PublicKey partner) {
    byte[] publicInfo = partner.getEncoded();
    int identifierAt = publicInfo[1] >= 0 ? 2 : 2 + (publicInfo[1] & 0x7f);
    int identifierEnd = identifierAt + 2 + (publicInfo[identifierAt + 1] & 0x7f);
    ByteArrayOutputStream fields = new ByteArrayOutputStream();
    fields.writeBytes(DER_ZERO);
    fields.writeBytes(Arrays.copyOfRange(publicInfo, identifierAt, identifierEnd));
    fields.writeBytes(der(DER_OCTET_STRING, bareKey));
    return der(DER_SEQUENCE, fields.toByteArray());
  }

  private static byte[] der(int tag, byte[] content) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(tag);
    if (content.length > 0xff) {
      out.write(0x82);
      out.write(content.length >> 8);
    } else if (content.length > 0x7f) {
      out.write(0x81);
    }
    out.write(content.length);
    out.writeBytes(content);
    return out.toByteArray();
  }

  private static byte[] decode(String base64) throws GeneralSecurityException {
    try {
      return Base64.getMimeDecoder().decode(base64);
    } catch (IllegalArgumentException e) {
      throw new GeneralSecurityException("a PEM block is not valid base64", e);
    }
  }
}
