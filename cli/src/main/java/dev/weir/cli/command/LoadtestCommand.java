package dev.weir.cli.command;

import picocli.CommandLine.Command;

@Command(name = "loadtest", description = "Measures speed, and checks totals under faults.")
final class LoadtestCommand extends LauncherCommand {}
