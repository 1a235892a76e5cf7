package io.dormouse.gateway.sink;

import java.net.UnknownHostException;
import java.security.cert.CertPathBuilderException;
import java.security.cert.CertPathValidatorException;
import java.util.ArrayList;
import java.util.List;

/** Puts a chain of exceptions into one line for an operator. */
final class FailureText {
  private FailureText() {}

  static String of(Throwable failure) {
    List<String> parts = new ArrayList<>();
    for (Throwable link = failure; link != null && parts.size() < 4; link = link.getCause()) {
      String message = link.getMessage();
      if (link instanceof UnknownHostException) {
        return "unknown host " + message;
      }
      if (link instanceof CertPathBuilderException || link instanceof CertPathValidatorException) {
        return "the server's certificate is not trusted (" + message + "); see the setting ca-file";
      }
      boolean wrapper =
          message == null
              || message.equals("MqttException")
              || message.equals(String.valueOf(link.getCause()));
      if (message != null && !wrapper && parts.stream().noneMatch(part -> part.contains(message))) {
        parts.add(message);
      }
    }
    return parts.isEmpty() ? failure.getClass().getSimpleName() : String.join(": ", parts);
  }
}
