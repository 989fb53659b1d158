/** Works out what to scrape from the file and from pods' annotations, and which router does. */
package dev.weir.router.discovery;
