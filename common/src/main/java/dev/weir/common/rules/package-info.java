/**
 * Says which rules apply to a series, and what they call its outputs. Rules and their index are
 * immutable and shared; a {@link dev.weir.common.rules.RuleMatcher} belongs to one thread and
 * allocates nothing. May use {@code labels}, {@code frame}, {@code hash} and {@code mistake}.
 */
package dev.weir.common.rules;
