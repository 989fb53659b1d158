/** Turns OTLP's JSON into protobuf bytes, so that one decoder serves both encodings. */
package dev.weir.router.otlpjson;
