/** What is known of Kubernetes pods, by their addresses. Others fill it in; it does no I/O. */
package dev.weir.router.pods;
