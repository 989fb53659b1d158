/** What a flush holds, and the exporters that send or print it. Knows nothing of recording. */
package dev.weir.client.export;
