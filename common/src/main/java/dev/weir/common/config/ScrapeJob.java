package dev.weir.common.config;

import com.google.common.net.HostAndPort;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One entry of {@code scrape.jobs}.
 *
 * @param tenant empty for none
 */
public record ScrapeJob(
    String name,
    List<Group> groups,
    List<String> namespaces,
    String tenant,
    ScrapeOptions options,
    ScrapeAccess access,
    List<FileDiscovery> files,
    List<DnsDiscovery> dns,
    ScrapeFormats formats) {
  private static final Scalar<String> ADDRESS = Scalars.text(ScrapeJob::checkAddress);

  /** One entry of {@code static_configs}. */
  public record Group(List<String> targets, Map<String, String> labels) {}

  /** A job without discovery, which asks for the usual formats. */
  public ScrapeJob(
      String name,
      List<Group> groups,
      List<String> namespaces,
      String tenant,
      ScrapeOptions options,
      ScrapeAccess access) {
    this(
        name,
        groups,
        namespaces,
        tenant,
        options,
        access,
        List.of(),
        List.of(),
        ScrapeFormats.USUAL);
  }

  /**
   * Whether a pod there gets this job's settings by naming it. Any pod can name any job, so one
   * that has something to give away reaches only the namespaces that it lists.
   */
  public boolean appliesIn(String namespace) {
    return namespaces.isEmpty() ? !hasTargets() : ScrapeConfig.includes(namespaces, namespace);
  }

  private boolean hasTargets() {
    return !groups.isEmpty() || !files.isEmpty() || !dns.isEmpty();
  }

  /** Parses a target's {@code host} or {@code host:port}. */
  public static Address address(String target, int usualPort) {
    boolean hasPort;
    try {
      hasPort = HostAndPort.fromString(target).hasPort();
    } catch (IllegalArgumentException e) {
      return Address.REMOTE.parse(target);
    }
    return Address.REMOTE.parse(hasPort ? target : target + ":" + usualPort);
  }

  static @Nullable ScrapeJob read(Section section, ScrapeOptions defaults) {
    String name = section.required("job_name", Scalars.NON_EMPTY_TEXT, "Its targets' job label.");
    ScrapeOptions options = ScrapeOptions.read(section);
    // Relabelling may make an address of anything, as it does for the blackbox exporter.
    Scalar<String> target =
        options.relabelConfigs().or(defaults::relabelConfigs).isPresent()
            ? Scalars.NON_EMPTY_TEXT
            : ADDRESS;
    List<Group> groups =
        section.list(
            "static_configs",
            Containers.section(group -> readGroup(group, target)),
            "Targets at fixed addresses.");
    List<FileDiscovery> files =
        section.list(
            "file_sd_configs", Containers.section(FileDiscovery::read), "Targets listed in files.");
    List<DnsDiscovery> dns =
        section.list(
            "dns_sd_configs", Containers.section(DnsDiscovery::read), "Targets found in DNS.");
    List<String> namespaces =
        section.list(
            "namespaces", ScrapeConfig.NAMESPACE, "Where pods may use this job; * is everywhere.");
    String tenant =
        section.optional("tenant", TenantNames.TYPE, "Whose series these are.").orElse("");
    ScrapeAccess access = ScrapeAccess.read(section);
    ScrapeFormats formats = ScrapeFormats.read(section);
    PrometheusKeys.checkJob(section);
    if (name == null) {
      return null;
    }
    ScrapeJob job =
        new ScrapeJob(name, groups, namespaces, tenant, options, access, files, dns, formats);
    if ((access.isPrivileged() || !tenant.isEmpty())
        && !job.hasTargets()
        && namespaces.isEmpty()
        && section.isSound()) {
      section.report(
          "namespaces",
          "is missing, so any pod could take this job's credentials or tenant by naming it",
          "list the namespaces that may, or add static_configs");
    }
    return job;
  }

  private static @Nullable Group readGroup(Section section, Scalar<String> target) {
    List<String> targets = section.required("targets", Containers.list(target), "Each host:port.");
    Map<String, String> labels = readLabels(section);
    return targets == null ? null : new Group(targets, labels);
  }

  static Map<String, String> readLabels(Section group) {
    return group
        .optional("labels", Containers.map(LabelNames.REMOVABLE, Scalars.TEXT), "Added to each.")
        .orElse(Map.of());
  }

  private static String checkAddress(String target) {
    if (target.contains("/")) {
      throw new InvalidValueException(
          "is not host:port", "put the rest in scheme and metrics_path");
    }
    var unused = address(target, 80);
    return target;
  }
}
