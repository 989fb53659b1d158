/** OTLP's gRPC service, served on raw bytes so that no generated message is built. */
package dev.weir.router.grpc;
