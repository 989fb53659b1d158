package dev.weir.cli.process;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.weir.cli.reload.ConfigSource;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Ties a {@link WeirProcess} to the JVM: its signals, and its exit. */
public final class Service {
  private static final Logger LOG = LoggerFactory.getLogger(Service.class);
  private static final int EXIT_CRASHED = 70;
  private static final int EXIT_INTERRUPTED = 130;

  private enum Request {
    RELOAD,
    STOP
  }

  private Service() {}

  /** Returns once a signal has stopped the process and it has drained. */
  public static void serve(Role role, ConfigSource source) {
    Thread.setDefaultUncaughtExceptionHandler(Service::crash);
    // Trapped before the start, so that an early signal waits its turn and does not kill.
    BlockingQueue<Request> requests = trapSignals();
    try (WeirProcess process = WeirProcess.start(role, source)) {
      while (Uninterruptibles.takeUninterruptibly(requests) == Request.RELOAD) {
        process.reload();
      }
    }
  }

  private static BlockingQueue<Request> trapSignals() {
    BlockingQueue<Request> requests = new LinkedBlockingQueue<>();
    AtomicBoolean interrupted = new AtomicBoolean();
    Signals.trap("HUP", () -> requests.add(Request.RELOAD));
    Signals.trap("TERM", () -> requests.add(Request.STOP));
    Signals.trap(
        "INT",
        () -> {
          if (interrupted.getAndSet(true)) {
            Runtime.getRuntime().halt(EXIT_INTERRUPTED);
          }
          requests.add(Request.STOP);
        });
    return requests;
  }

  /** Whatever was acknowledged is on disk, so a restart is safer than going on a thread short. */
  private static void crash(Thread thread, Throwable fault) {
    LOG.error("Thread {} failed, so Weir is stopping", thread.getName(), fault);
    Runtime.getRuntime().halt(EXIT_CRASHED);
  }
}
