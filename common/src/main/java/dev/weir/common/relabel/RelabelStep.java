package dev.weir.common.relabel;

import java.util.List;

/**
 * One entry of a {@code relabel_configs} list.
 *
 * @param targetLabel empty for the actions that have none
 */
public record RelabelStep(
    RelabelAction action,
    List<String> sourceLabels,
    String separator,
    Regex regex,
    long modulus,
    String targetLabel,
    String replacement) {}
