package dev.weir.cli.importer;

import dev.weir.common.relabel.Regex;
import dev.weir.router.route.plan.LabelSyntax;

/**
 * Respells names as Weir's inputs do. vmagent keeps {@code http.server} as it is, while Weir's
 * rules see, and its outputs have, {@code http_server}.
 */
final class Spellings {
  private boolean respelled;

  /** Whether any name so far was not one that Weir writes. */
  boolean respelledAny() {
    return respelled;
  }

  String label(String name) {
    return noting(name, name.matches("[A-Za-z_]\\w*") ? name : LabelSyntax.translate(name));
  }

  /** Of a metric's name, or a part of one. */
  String metric(String name) {
    return noting(name, name.replaceAll("[^\\w:]", "_"));
  }

  /** Of a replacement that gives a name, whose references to groups stay. */
  String template(String template) {
    String braced = Regex.expand(template, group -> "${" + group + "}");
    String spelled = braced.replaceAll("[^\\w:${}]", "_");
    return spelled.equals(braced) ? template : noting(braced, spelled);
  }

  /** Of a regular expression for names. A dash counts only outside a character class. */
  String regex(String regex) {
    return noting(
        regex, regex.replaceAll("\\\\[./-]|\\[\\.]|(?<!\\(\\?[ims]{0,3})[-/](?![^\\[]*])", "_"));
  }

  private String noting(String written, String spelled) {
    respelled |= !spelled.equals(written);
    return spelled;
  }
}
