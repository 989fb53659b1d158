package dev.weir.common.tls;

import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.cert.X509Certificate;
import java.util.List;

/** A certificate chain and the key that is known to go with it. */
record Identity(List<X509Certificate> chain, PrivateKey key) {
  static Identity parse(String certificates, String privateKey) throws GeneralSecurityException {
    List<X509Certificate> chain = Pem.certificates(certificates);
    PublicKey publicKey = chain.get(0).getPublicKey();
    PrivateKey key = Pem.privateKey(privateKey, publicKey);
    if (!arePartners(key, publicKey)) {
      throw new GeneralSecurityException("the key is not the first certificate's");
    }
    return new Identity(chain, key);
  }

  /** Differs from one certificate to the next. */
  String alias() {
    return Integer.toHexString(chain.hashCode());
  }

  @Override
  public String toString() {
    return chain.get(0).getSubjectX500Principal().toString();
  }

  private static boolean arePartners(PrivateKey key, PublicKey publicKey)
      throws GeneralSecurityException {
    Signature signature =
        Signature.getInstance(
            switch (key.getAlgorithm()) {
              case "RSA" -> "SHA256withRSA";
              case "EC" -> "SHA256withECDSA";
              default -> key.getAlgorithm();
            });
    // The JDK verifies no EdDSA signature of an empty message.
    byte[] message = {1};
    signature.initSign(key);
    signature.update(message);
    byte[] signed = signature.sign();
    signature.initVerify(publicKey);
    signature.update(message);
    try {
      return signature.verify(signed);
    } catch (SignatureException ofAnotherSize) {
      return false;
    }
  }
}
