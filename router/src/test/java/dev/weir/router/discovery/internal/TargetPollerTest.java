package dev.weir.router.discovery.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.time.FakeClock;
import dev.weir.router.discovery.Assignments;
import dev.weir.router.discovery.Discovery;
import dev.weir.router.discovery.Roster;
import dev.weir.router.discovery.Target;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Flags;
import org.xbill.DNS.Message;
import org.xbill.DNS.Name;
import org.xbill.DNS.Rcode;
import org.xbill.DNS.Record;
import org.xbill.DNS.Section;
import org.xbill.DNS.SimpleResolver;
import org.xbill.DNS.lookup.LookupSession;

/** Files, and a name server on loopback that knows {@code db.shop.test}. */
@Timeout(120)
class TargetPollerTest implements Assignments {
  private final FakeClock clock = new FakeClock(1_000_000);
  private final Map<String, Target> targets = new HashMap<>();
  private volatile List<String> records = List.of();
  private volatile int answerCode = Rcode.NOERROR;
  private DatagramSocket nameServer;
  private TargetPoller poller;
  @TempDir Path directory;

  @BeforeEach
  void listen() throws IOException {
    nameServer = new DatagramSocket(new InetSocketAddress("127.0.0.1", 0));
    new Thread(this::serveNames).start();
  }

  @AfterEach
  void stop() {
    nameServer.close();
  }

  @Test
  void targetsComeAndGoWithTheirFiles() throws IOException {
    Path json =
        write(
            "tg-a.json",
            "[\n\t{\n\t\t\"targets\": [\"a:1\"],\n\t\t\"labels\": {\"team\": \"x\\/${y}\"}\n\t}\n]");
    write("other.json", "[{\"targets\": [\"no:1\"]}]");
    start("file_sd_configs: [{files: ['%1$s/tg-*.json', '%1$s/b.yml']}]".formatted(directory));
    poller.doWork();
    assertThat(found()).containsExactly("{instance=a:1, job=j, team=x/${y}}");
    assertThat(poller.failing()).isOne();

    write("b.yml", "- targets: [b:1, b:2]\n- {targets: null, labels: {a: b}}\n");
    Files.delete(json);
    poller.doWork();
    assertThat(found()).containsExactly("{instance=b:1, job=j}", "{instance=b:2, job=j}");
    assertThat(poller.failing()).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"''", "[{\"targets\": [\"b:", "{\"targets\": []}", "[{\"target\": [\"b:1\"]}]"})
  void aFileWithAMistakeKeepsItsTargets(String text) throws IOException {
    Path file = write("t.json", "[{\"targets\": [\"a:1\"]}]");
    start(
        "file_sd_configs: [{files: ['%s']}], relabel_configs: [{source_labels: [__meta_filepath], regex: '.*/(.*)', target_label: file}]"
            .formatted(file));
    poller.doWork();

    write("t.json", text);
    poller.doWork();
    assertThat(found()).containsExactly("{file=t.json, instance=a:1, job=j}");
    assertThat(poller.failing()).isOne();
  }

  @ParameterizedTest
  @CsvSource({
    "SRV,  0 0 9187 pg-0.shop.test., pg-0.shop.test:9187",
    "A,    127.0.0.9,                127.0.0.9:80",
    "AAAA, ::1,                      [::1]:80",
    "MX,   5 mail.shop.test.,        mail.shop.test:80",
    "NS,   ns.shop.test.,            ns.shop.test:80"
  })
  void eachKindOfRecordGivesATargetByWayOfTheSearchDomain(
      String type, String record, String address) throws InterruptedException {
    records = List.of(record);
    start(
        "dns_sd_configs: [{names: [db], port: 80, type: "
            + type
            + "}], relabel_configs: [{source_labels: [__meta_dns_name], target_label: name}]");

    pollUntil(() -> !targets.isEmpty());
    assertThat(found()).containsExactly("{instance=" + address + ", job=j, name=db}");
  }

  @Test
  void aFailedLookupKeepsItsTargetsAndANameThatIsGoneDoesNot() throws InterruptedException {
    records = List.of("127.0.0.8", "127.0.0.9");
    start("dns_sd_configs: [{names: [db.shop.test.], port: 80, type: A}]");
    pollUntil(() -> targets.size() == 2);

    answerCode = Rcode.SERVFAIL;
    clock.advance(30_000);
    pollUntil(() -> poller.failing() == 1);
    assertThat(targets).hasSize(2);

    answerCode = Rcode.NXDOMAIN;
    clock.advance(30_000);
    pollUntil(targets::isEmpty);
  }

  @Override
  public void scrape(Target target) {
    targets.put(target.key(), target);
  }

  @Override
  public void gone(String key) {
    targets.remove(key);
  }

  @Override
  public void handedOver(String key) {
    throw new AssertionError("there is no other router");
  }

  private void start(String keys) {
    Config config = ConfigLoader.parse("scrape_configs: [{job_name: j, " + keys + "}]");
    Discovery discovery = new Discovery(config, Roster.ALONE, Map.of(), this);
    SimpleResolver resolver =
        new SimpleResolver((InetSocketAddress) nameServer.getLocalSocketAddress());
    poller =
        new TargetPoller(
            clock,
            discovery::discovered,
            () ->
                LookupSession.builder()
                    .resolver(resolver)
                    .searchPath(Name.fromConstantString("shop.test."))
                    .build());
    poller.follow(config);
  }

  private void pollUntil(BooleanSupplier done) throws InterruptedException {
    for (poller.doWork(); !done.getAsBoolean(); poller.doWork()) {
      Thread.sleep(5);
    }
  }

  private List<String> found() {
    return targets.values().stream().map(target -> target.labels().toString()).sorted().toList();
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(directory.resolve(name), text);
  }

  private void serveNames() {
    try {
      while (true) {
        DatagramPacket packet = new DatagramPacket(new byte[4096], 4096);
        nameServer.receive(packet);
        packet.setData(
            answer(new Message(Arrays.copyOf(packet.getData(), packet.getLength()))).toWire());
        nameServer.send(packet);
      }
    } catch (IOException e) {
      assertThat(nameServer.isClosed()).as("%s", e).isTrue();
    }
  }

  private Message answer(Message query) throws IOException {
    Record question = query.getQuestion();
    Message answer = new Message(query.getHeader().getID());
    answer.getHeader().setFlag(Flags.QR);
    answer.addRecord(question, Section.QUESTION);
    int code = question.getName().toString().equals("db.shop.test.") ? answerCode : Rcode.NXDOMAIN;
    answer.getHeader().setRcode(code);
    for (String text : code == Rcode.NOERROR ? records : List.<String>of()) {
      answer.addRecord(
          Record.fromString(question.getName(), question.getType(), DClass.IN, 60, text, Name.root),
          Section.ANSWER);
    }
    return answer;
  }
}
