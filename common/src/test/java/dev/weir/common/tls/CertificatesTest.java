package dev.weir.common.tls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.Certificate;
import java.util.Arrays;
import java.util.List;
import javax.net.ssl.X509ExtendedKeyManager;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CertificatesTest {
  private static TestCertificate rsa;
  private static TestCertificate ec;
  private static TestCertificate otherEc;

  @TempDir Path directory;

  @BeforeAll
  static void makeCertificates(@TempDir Path scratch) throws Exception {
    rsa = TestCertificate.create(scratch, "rsa", "RSA");
    ec = TestCertificate.create(scratch, "ec", "EC");
    otherEc = TestCertificate.create(scratch, "other", "EC");
  }

  @Test
  void readsKeysInTheOlderRsaAndEcForms() throws Exception {
    for (TestCertificate each : List.of(rsa, ec)) {
      TlsConfig config = each.install(directory, each);
      String algorithm = each.key().getAlgorithm();
      Files.writeString(
          config.keyFile().get(),
          TestCertificate.pem(algorithm + " PRIVATE KEY", bareKey(each.key().getEncoded())));

      X509ExtendedKeyManager keys = Certificates.load(config).keyManager().get();

      assertThat(keys.getPrivateKey(keys.chooseServerAlias(algorithm, null, null)))
          .isEqualTo(each.key());
    }
  }

  @Test
  void presentsAnEd25519Certificate() throws Exception {
    TestCertificate ed = TestCertificate.create(directory, "ed", "Ed25519");
    X509ExtendedKeyManager keys = Certificates.load(ed.install(directory, ed)).keyManager().get();

    assertThat(keys.getCertificateChain(keys.chooseServerAlias("EdDSA", null, null))[0])
        .isEqualTo(ed.certificate());
  }

  @Test
  void keepsTheOldPairUntilBothFilesAreReplaced() throws Exception {
    TlsConfig config = ec.install(directory, ec);
    X509ExtendedKeyManager keys = Certificates.load(config).keyManager().get();

    Files.writeString(config.certFile().get(), otherEc.certificatePem());
    assertThat(presented(keys)).isEqualTo(ec.certificate());
    Files.delete(config.keyFile().get());
    assertThat(presented(keys)).isEqualTo(ec.certificate());
    otherEc.install(directory, ec);
    assertThat(presented(keys)).isEqualTo(otherEc.certificate());
  }

  @Test
  void saysWhichFileIsWrongAndHow() throws Exception {
    TlsConfig config = ec.install(directory, ec);
    Path key = config.keyFile().get();

    Files.writeString(key, TestCertificate.pem("PRIVATE KEY", otherEc.key().getEncoded()));
    assertRefused(config, "tls.key: the key is not the first certificate's");
    Files.writeString(key, TestCertificate.pem("ENCRYPTED PRIVATE KEY", new byte[9]));
    assertRefused(config, "tls.key: the key is encrypted");
    Files.writeString(key, "hunter2");
    assertRefused(config, "tls.key: there is no PEM private key");
    Files.delete(key);
    assertRefused(config, "tls.key: there is no such file");
  }

  private static void assertRefused(TlsConfig config, String message) {
    assertThatThrownBy(() -> Certificates.load(config))
        .isInstanceOf(IOException.class)
        .hasMessageContaining(message);
  }

  private static Certificate presented(X509ExtendedKeyManager keys) {
    return keys.getCertificateChain(keys.chooseServerAlias("EC", null, null))[0];
  }

  /** The third field of a PKCS #8 key. */
  private static byte[] bareKey(byte[] pkcs8) {
    int algorithmAt = contentOf(pkcs8, 0) + 3;
    int keyAt = algorithmAt + 2 + pkcs8[algorithmAt + 1];
    return Arrays.copyOfRange(pkcs8, contentOf(pkcs8, keyAt), pkcs8.length);
  }

  private static int contentOf(byte[] der, int at) {
    return at + 2 + (der[at + 1] < 0 ? der[at + 1] & 0x7f : 0);
  }
}
