/** Certificates and keys from PEM files, taken up again when the files change. */
package dev.weir.common.tls;
