package io.dormouse.acceptance.compat;

import io.dormouse.gateway.internal.Internal;
import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.filter.AnnotationBehaviorFilter;
import japicmp.filter.JavadocLikePackageFilter;
import japicmp.model.AccessModifier;
import japicmp.model.JApiBehavior;
import japicmp.model.JApiChangeStatus;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiMethod;
import japicmp.model.JApiParameter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Asks japicmp which changes keep a program from linking or from compiling. */
final class ClassBreaks {
  /** Japicmp reports such a constructor too, if it was its class's only one. */
  private static final Set<AccessModifier> HIDDEN =
      Set.of(AccessModifier.PRIVATE, AccessModifier.PACKAGE_PROTECTED);

  private final List<String> breaks = new ArrayList<>();

  private ClassBreaks() {}

  /** Compares the jars whose names start with "dormouse". The others are their libraries. */
  static List<String> between(List<Path> released, List<Path> today) {
    JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
    options.setAccessModifier(AccessModifier.PROTECTED);
    options.getFilters().getIncludes().add(new JavadocLikePackageFilter("io.dormouse", false));
    options
        .getFilters()
        .getExcludes()
        .add(new AnnotationBehaviorFilter("@" + Internal.class.getName()));
    options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
    options.setOldClassPath(released.stream().map(Path::toString).toList());
    options.setNewClassPath(today.stream().map(Path::toString).toList());
    List<JApiClass> classes =
        new JarArchiveComparator(options).compare(modules(released), modules(today));
    if (classes.stream().allMatch(type -> type.getOldClass().isEmpty())) {
      throw new AssertionError("There are no public classes in " + released);
    }
    ClassBreaks found = new ClassBreaks();
    classes.stream()
        .filter(type -> type.getOldClass().isPresent())
        .filter(type -> !type.getFullyQualifiedName().contains(".internal."))
        .forEach(found::examine);
    return found.breaks;
  }

  private static List<JApiCmpArchive> modules(List<Path> jars) {
    return jars.stream()
        .filter(jar -> jar.getFileName().toString().startsWith("dormouse"))
        .map(jar -> new JApiCmpArchive(jar.toFile(), "n.a."))
        .toList();
  }

  private void examine(JApiClass type) {
    String name = type.getFullyQualifiedName();
    note(name, type);
    if (type.getChangeStatus() == JApiChangeStatus.REMOVED) {
      return;
    }
    note(name + " extends", type.getSuperclass());
    type.getInterfaces().forEach(face -> note(name + " as " + face.getFullyQualifiedName(), face));
    type.getFields().forEach(field -> note(name + "." + field.getName(), field));
    type.getConstructors().forEach(made -> examine("new " + name, made));
    type.getMethods().stream()
        .filter(method -> !asksNothingOfUsers(type, method))
        .forEach(method -> examine(name + "." + method.getName(), method));
  }

  /** Japicmp keeps changes of type arguments with the parameters and the return type. */
  private void examine(String name, JApiBehavior behavior) {
    if (behavior.getAccessModifier().getOldModifier().filter(HIDDEN::contains).isPresent()) {
      return;
    }
    String subject = name + parameters(behavior);
    note(subject, behavior);
    if (behavior.getChangeStatus() != JApiChangeStatus.NEW) {
      behavior.getParameters().forEach(parameter -> note(subject, parameter));
      if (behavior instanceof JApiMethod method) {
        note(subject, method.getReturnType());
      }
    }
  }

  /** Japicmp wants every new abstract method implemented, even where no user could or need to. */
  private static boolean asksNothingOfUsers(JApiClass type, JApiMethod method) {
    if (method.getChangeStatus() != JApiChangeStatus.NEW) {
      return false;
    }
    var released = type.getOldClass().orElseThrow().getClassFile2();
    var added = method.getNewMethod().orElseThrow().getMethodInfo2();
    return released.getAttribute("PermittedSubclasses") != null
        || added.getAttribute("AnnotationDefault") != null;
  }

  private void note(String subject, JApiCompatibility element) {
    element.getCompatibilityChanges().stream()
        .filter(change -> !change.isBinaryCompatible() || !change.isSourceCompatible())
        .forEach(change -> breaks.add(subject + ": " + change.getType()));
  }

  private static String parameters(JApiBehavior behavior) {
    return behavior.getParameters().stream()
        .map(JApiParameter::getType)
        .collect(Collectors.joining(", ", "(", ")"));
  }
}
