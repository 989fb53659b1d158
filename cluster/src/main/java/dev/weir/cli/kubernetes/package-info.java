/**
 * Follows objects in the Kubernetes API, and takes the ring from a StatefulSet. The only package
 * that uses the Kubernetes client, which is not loaded unless the configuration asks for it.
 */
package dev.weir.cli.kubernetes;
