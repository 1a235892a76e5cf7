package io.dormouse.acceptance.compat.probe;

import com.fasterxml.jackson.core.type.TypeReference;
import io.dormouse.config.settings.Settings;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.InvocationTargetException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * Prints the settings in force for a form that Kura has stored. The form's classes are not public,
 * and the bundle's one public way in needs a whole OSGi framework.
 */
public final class ReadKuraForm {
  private static final String KURA = "io.dormouse.gateway.kura.";

  private ReadKuraForm() {}

  /** Takes a JSON file of the fields' values. */
  public static void main(String[] arguments) throws IOException, ReflectiveOperationException {
    File file = new File(arguments[0]);
    Map<String, String> fields = Trees.JSON.readValue(file, new TypeReference<>() {});
    try {
      Settings settings = read(fields, file.toPath().getParent());
      Trees.leaves(Trees.JSON.valueToTree(Settings.SCHEMA.toPlain(settings)))
          .forEach(leaf -> System.out.println("In a stored Kura form, " + leaf));
    } catch (InvocationTargetException e) {
      System.out.println("A form that Kura stored for the release is refused: " + e.getCause());
      System.exit(1);
    }
  }

  private static Settings read(Map<String, String> fields, Path home)
      throws ReflectiveOperationException {
    Class<?> form = Class.forName(KURA + "Form");
    Class<?> submission = Class.forName(KURA + "Submission");
    Object submitted =
        open(submission.getDeclaredMethod("of", Map.class, Path.class)).invoke(null, fields, home);
    Object outcome =
        open(form.getDeclaredMethod("read", submission, Path.class, UnaryOperator.class))
            .invoke(
                open(form.getDeclaredConstructor()).newInstance(),
                submitted,
                home,
                UnaryOperator.identity());
    Object setup = ((Optional<?>) outcome).orElseThrow();
    return (Settings) open(setup.getClass().getDeclaredMethod("settings")).invoke(setup);
  }

  private static <T extends AccessibleObject> T open(T member) {
    member.setAccessible(true);
    return member;
  }
}
