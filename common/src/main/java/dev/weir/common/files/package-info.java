/** Small files, and values that follow the files they are made from. */
package dev.weir.common.files;
