/** Opens and closes the listeners that a configuration names, and joins each to the router. */
package dev.weir.router.listen;
