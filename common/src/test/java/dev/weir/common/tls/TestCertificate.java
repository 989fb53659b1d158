package dev.weir.common.tls;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateEncodingException;
import java.util.Base64;
import java.util.List;
import java.util.Optional;

/** A self-signed certificate for 127.0.0.1, made by the JDK's keytool. */
public record TestCertificate(Certificate certificate, PrivateKey key) {
  public static TestCertificate create(Path directory, String name, String algorithm)
      throws Exception {
    Path file = directory.resolve(name + ".p12");
    String keytool = Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
    List<String> command =
        List.of(
            keytool,
            "-J-XX:TieredStopAtLevel=1",
            "-genkeypair",
            "-alias",
            name,
            "-keyalg",
            algorithm,
            "-dname",
            "CN=" + name,
            "-ext",
            "san=ip:127.0.0.1",
            "-keystore",
            file.toString(),
            "-storepass",
            "throwaway");
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes());
    assertThat(process.waitFor()).as(output).isZero();
    char[] password = "throwaway".toCharArray();
    KeyStore store = KeyStore.getInstance(file.toFile(), password);
    return new TestCertificate(
        store.getCertificate(name), (PrivateKey) store.getKey(name, password));
  }

  public static String pem(String type, byte[] der) {
    return "-----BEGIN %s-----\n%s\n-----END %1$s-----\n"
        .formatted(type, Base64.getMimeEncoder().encodeToString(der));
  }

  public String certificatePem() throws CertificateEncodingException {
    return pem("CERTIFICATE", certificate.getEncoded());
  }

  /** Writes, or overwrites, the files of an end that presents this and trusts the other. */
  public TlsConfig install(Path directory, TestCertificate trusted)
      throws IOException, CertificateEncodingException {
    Files.createDirectories(directory);
    return new TlsConfig(
        Optional.of(Files.writeString(directory.resolve("ca.crt"), trusted.certificatePem())),
        Optional.of(Files.writeString(directory.resolve("tls.crt"), certificatePem())),
        Optional.of(
            Files.writeString(directory.resolve("tls.key"), pem("PRIVATE KEY", key.getEncoded()))));
  }
}
