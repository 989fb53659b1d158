package dev.weir.cli.tier;

import dev.weir.cli.kubernetes.KubernetesMembership;
import dev.weir.cli.process.Context;
import dev.weir.cli.process.Part;
import dev.weir.cli.process.StartupException;
import dev.weir.cli.reload.FixedKey;
import dev.weir.common.config.Config;
import dev.weir.common.config.KubernetesConfig.StatefulSet;
import java.io.IOException;
import java.util.List;

/** The membership that Kubernetes gives, as a part of the process. */
record WatchedMembership(KubernetesMembership members) implements Part {
  static WatchedMembership start(Context context, StatefulSet set) {
    Config config = context.config();
    KubernetesMembership members;
    try {
      members = KubernetesMembership.start(config.kubernetes().api(), set, config.dataDir());
    } catch (IOException e) {
      throw new StartupException("cannot take the ring from " + set + ": " + e.getMessage());
    }
    context.shutdown().add(members);
    context
        .metrics()
        .gauge(
            "weir_kubernetes_ring_current",
            "0 while Kubernetes gives no ring, and the last one is kept.",
            () -> members.trouble().isEmpty() ? 1 : 0);
    return new WatchedMembership(members);
  }

  @Override
  public Runnable prepare(Config next) {
    return () -> {};
  }

  @Override
  public List<FixedKey> fixedKeys() {
    return List.of(new FixedKey("kubernetes", Config::kubernetes));
  }
}
