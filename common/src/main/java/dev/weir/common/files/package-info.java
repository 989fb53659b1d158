/** Values that follow the small files they are made from. */
package dev.weir.common.files;
