/** Works out what to scrape from the jobs and from pods' annotations, and which router does. */
package dev.weir.router.discovery;
