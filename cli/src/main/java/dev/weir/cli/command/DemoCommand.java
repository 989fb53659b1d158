package dev.weir.cli.command;

import picocli.CommandLine.Command;

@Command(name = "demo", description = "Sends simulated pods' metrics through a local cluster.")
final class DemoCommand extends LauncherCommand {}
