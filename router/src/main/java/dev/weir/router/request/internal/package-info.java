/** The memory that requests take on their way through a router. */
package dev.weir.router.request.internal;
