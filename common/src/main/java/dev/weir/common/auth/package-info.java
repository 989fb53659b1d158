/** Checks the credentials that a request brings against those in the configuration. */
package dev.weir.common.auth;
