/** Reads protobuf's wire format in place. Depends on no input. */
package dev.weir.router.protobuf;
