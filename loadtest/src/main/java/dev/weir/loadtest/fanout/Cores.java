package dev.weir.loadtest.fanout;

import com.google.common.base.Joiner;
import com.google.common.base.Splitter;
import dev.weir.loadtest.process.Launcher;
import dev.weir.loadtest.process.RunFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Some of the machine's cores, by Linux's numbers. */
record Cores(List<Integer> numbers) {
  private static final String ALLOWED = "Cpus_allowed_list:";
  private static final double TICKS_PER_SECOND = 100;
  private static final int IDLE_COLUMN = 4;
  private static final int WAITING_FOR_DISK_COLUMN = 5;

  /** Those that this process may run on. */
  static Cores allowed() {
    return parse(lineOf("/proc/self/status", ALLOWED).substring(ALLOWED.length()));
  }

  /** From a list such as {@code 0-3,8}. */
  static Cores parse(String list) {
    List<Integer> numbers = new ArrayList<>();
    for (String range : Splitter.on(',').trimResults().split(list)) {
      List<Integer> ends = Splitter.on('-').splitToStream(range).map(Integer::valueOf).toList();
      IntStream.rangeClosed(ends.get(0), ends.get(ends.size() - 1)).forEach(numbers::add);
    }
    return new Cores(numbers);
  }

  int count() {
    return numbers.size();
  }

  Cores first(int count) {
    return new Cores(numbers.subList(0, count));
  }

  /** Starts processes that run on these alone, and so see no others. */
  Launcher confine(Launcher launcher) {
    List<String> command = new ArrayList<>(List.of("taskset", "-c", Joiner.on(',').join(numbers)));
    command.addAll(launcher.command());
    return new Launcher(command, launcher.environment());
  }

  /** The time in which they had nothing to do, since the machine started. */
  double idleSeconds() {
    long ticks = 0;
    for (int number : numbers) {
      List<String> columns =
          Splitter.on(' ').splitToList(lineOf("/proc/stat", "cpu" + number + " "));
      ticks += Long.parseLong(columns.get(IDLE_COLUMN));
      ticks += Long.parseLong(columns.get(WAITING_FOR_DISK_COLUMN));
    }
    return (double) ticks / TICKS_PER_SECOND;
  }

  private static String lineOf(String file, String start) {
    try {
      return Files.readAllLines(Path.of(file)).stream()
          .filter(line -> line.startsWith(start))
          .findFirst()
          .orElseThrow(() -> new RunFailure(file + " has no " + start));
    } catch (IOException e) {
      throw new RunFailure("this needs Linux's " + file, e);
    }
  }
}
