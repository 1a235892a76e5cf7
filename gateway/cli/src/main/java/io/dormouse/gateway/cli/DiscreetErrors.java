package io.dormouse.gateway.cli;

import io.dormouse.config.internal.Addresses;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.regex.Pattern;
import picocli.CommandLine.IParameterExceptionHandler;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.TypeConversionException;

/** Keeps secrets out of picocli's complaints, which quote the arguments. */
record DiscreetErrors(IParameterExceptionHandler usual) implements IParameterExceptionHandler {
  /** Loose, since the option may be misspelt. */
  private static final Pattern SECRET_OPTION = Pattern.compile("(?i)-[\\w-]*(tok|pass|key)[\\w-]*");

  static URI address(String text) {
    try {
      return new URI(text);
    } catch (URISyntaxException e) {
      throw new TypeConversionException("expected an address such as http://127.0.0.1:8080");
    }
  }

  @Override
  public int handleParseException(ParameterException error, String[] arguments) throws Exception {
    String message = String.valueOf(error.getMessage());
    String option = "";
    for (String argument : arguments) {
      String[] parts =
          argument.startsWith("-") ? argument.split("=", 2) : new String[] {option, argument};
      if (parts.length == 2) {
        boolean secret = SECRET_OPTION.matcher(parts[0]).matches();
        String value = parts[1];
        String shown = secret ? "(hidden)" : value.contains("://") ? Addresses.shown(value) : value;
        message =
            message
                .replace("'" + value + "'", "'" + shown + "'")
                .replace("=" + value + "'", "=" + shown + "'");
      }
      option = parts.length == 1 ? argument : "";
    }
    return usual.handleParseException(
        message.equals(error.getMessage())
            ? error
            : new ParameterException(error.getCommandLine(), message),
        arguments);
  }
}
