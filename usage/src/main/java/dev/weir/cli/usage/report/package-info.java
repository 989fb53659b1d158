/** What processes tell one another and users about usage, as records that travel as JSON. */
package dev.weir.cli.usage.report;
