package dev.weir.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.aggregator.poison.internal.SetAsideFiles;
import dev.weir.aggregator.state.RecordKind;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.files.SmallFiles;
import dev.weir.common.frame.FamilyView;
import dev.weir.common.frame.Frame;
import dev.weir.common.frame.Op;
import dev.weir.common.frame.ShareReader;
import dev.weir.common.labels.Labels;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "inspect", description = "Shows a record that an aggregator set aside.")
@SuppressWarnings("NullAway.Init") // set by picocli
final class InspectCommand implements Runnable {
  private static final int MAX_METRICS = 1_000;

  @Parameters(paramLabel = "FILE", description = "A file in the set-aside folder of a data_dir.")
  private Path file;

  @Spec private CommandSpec spec;

  private final Map<String, Seen> metrics = new TreeMap<>();
  private long samples;

  private static final class Seen {
    long samples;
    String example = "";
  }

  @Override
  public void run() {
    PrintWriter out = spec.commandLine().getOut();
    try {
      ByteReader in = new ByteReader(SmallFiles.read(file, Integer.MAX_VALUE));
      if (readHead(in, out) == RecordKind.FRAME) {
        printFrame(in, out);
      }
    } catch (IOException e) {
      throw new ParameterException(spec.commandLine(), e.getMessage());
    } catch (MalformedException e) {
      throw new ParameterException(
          spec.commandLine(), file + " is no record that was set aside: " + e.getMessage());
    }
  }

  private static RecordKind readHead(ByteReader in, PrintWriter out) {
    if (SetAsideFiles.readHead(in)) {
      out.printf("A frame of %d bytes, from the spool.%n", in.remaining());
      return RecordKind.FRAME;
    }
    RecordKind kind = in.getOneOf(RecordKind.values());
    Instant logged = Instant.ofEpochMilli(in.getLong());
    out.printf("A %s record of %d bytes, logged at %s.%n", kind, in.remaining(), logged);
    return kind;
  }

  /** What killed an aggregator may well be malformed, so whatever can be read is shown. */
  private void printFrame(ByteReader in, PrintWriter out) {
    try {
      Frame frame = new Frame();
      frame.read(in);
      ShareReader share = new ShareReader();
      for (int at = frame.firstShare(); at < frame.end(); at = frame.shareAfter(at)) {
        share.wrap(frame.bytes(), at);
        for (int op = share.next(); op != Op.END; op = share.next()) {
          if (op != Op.SENDER && op != Op.FAMILY && op != Op.EXEMPLAR) {
            count(share);
          }
        }
      }
    } catch (MalformedException | IndexOutOfBoundsException e) {
      out.printf("It cannot be read to its end: %s.%n", e.getMessage());
    }
    out.printf("Samples: %d. By metric, each with its first series:%n", samples);
    metrics.values().forEach(seen -> out.printf("%10d  %s%n", seen.samples, seen.example));
  }

  private void count(ShareReader share) {
    Labels labels = new Labels();
    share.outputLabels(labels);
    FamilyView family = share.family();
    String tenant =
        new String(
            share.bytes(),
            family.offset(FamilyView.Field.TENANT),
            family.length(FamilyView.Field.TENANT),
            UTF_8);
    String key = tenant + " " + labels.get(Labels.NAME);
    samples++;
    if (metrics.size() < MAX_METRICS || metrics.containsKey(key)) {
      Seen seen = metrics.computeIfAbsent(key, unused -> new Seen());
      if (seen.samples++ == 0) {
        String text = tenant.isEmpty() ? labels.toString() : labels + " of tenant " + tenant;
        seen.example = text.replaceAll("\\p{Cc}", "?");
      }
    }
  }
}
