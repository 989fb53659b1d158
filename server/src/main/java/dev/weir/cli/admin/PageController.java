package dev.weir.cli.admin;

import io.micronaut.http.HttpResponse;
import io.micronaut.http.MediaType;
import io.micronaut.http.annotation.Controller;
import io.micronaut.http.annotation.Get;
import io.micronaut.scheduling.TaskExecutors;
import io.micronaut.scheduling.annotation.ExecuteOn;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The page's files, from the jar. */
@Controller(produces = MediaType.ALL)
@ExecuteOn(TaskExecutors.BLOCKING)
final class PageController {
  private static final Pattern FILE = Pattern.compile("[a-z-]+\\.(js|css|svg)");
  private static final Map<String, String> TYPES =
      Map.of(
          "js", "text/javascript; charset=utf-8",
          "css", "text/css; charset=utf-8",
          "svg", "image/svg+xml");

  // Senders choose much of what the page shows. With trusted types required and none allowed, a
  // script cannot turn a string into markup even by mistake.
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
          + " base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
          + " require-trusted-types-for 'script'; trusted-types 'none'";

  @Get("/")
  HttpResponse<byte[]> page() throws IOException {
    return serve("index.html", "text/html; charset=utf-8");
  }

  @Get("/page/{file:.+}")
  HttpResponse<byte[]> file(String file) throws IOException {
    Matcher name = FILE.matcher(file);
    return name.matches()
        ? serve(file, TYPES.getOrDefault(name.group(1), ""))
        : HttpResponse.notFound();
  }

  private static HttpResponse<byte[]> serve(String file, String type) throws IOException {
    try (InputStream content = PageController.class.getResourceAsStream("/page/" + file)) {
      if (content == null) {
        return HttpResponse.notFound();
      }
      return HttpResponse.ok(content.readAllBytes())
          .contentType(type)
          .header("Content-Security-Policy", POLICY)
          .header("X-Content-Type-Options", "nosniff")
          .header("Referrer-Policy", "no-referrer")
          .header("Cache-Control", "no-cache");
    }
  }
}
