/** The admin listener. The only package that uses Micronaut. */
package dev.weir.cli.admin;
