package dev.weir.cli.released;

import static java.util.stream.Collectors.joining;

import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** What code outside a class's package can rely on, as one line for each fact. */
final class ClassSurface {
  private static final Set<String> OF_EVERY_OBJECT =
      Set.of("equals(Object) boolean", "hashCode() int", "toString() String");

  private ClassSurface() {}

  /** Inherited members count, so a member may move up to a supertype. */
  static Set<String> of(Class<?> type) {
    Set<String> facts = new TreeSet<>();
    facts.add(type.isInterface() ? "is an interface" : "is a class");
    if (isExtensible(type)) {
      facts.add("can be extended");
    }
    for (Class<?> parent : hierarchy(type).toList()) {
      if (parent != type && isOffered(parent) && parent != Object.class) {
        facts.add("is a " + name(parent));
      }
      if (!parent.getName().startsWith("dev.weir.")) {
        continue;
      }
      offered(parent.getDeclaredFields()).map(ClassSurface::field).forEach(facts::add);
      offered(parent.getDeclaredMethods()).map(ClassSurface::method).forEach(facts::add);
    }
    String call = Modifier.isAbstract(type.getModifiers()) ? "super" : "new";
    offered(type.getDeclaredConstructors()).forEach(made -> facts.add(call + parameters(made)));
    facts.removeAll(OF_EVERY_OBJECT);
    return facts;
  }

  /** The methods that a user's subclass has to implement. One more would break it. */
  static Set<String> toImplement(Class<?> type) {
    Set<String> methods = new TreeSet<>();
    if (isExtensible(type)) {
      Stream.concat(offered(type.getMethods()), offered(type.getDeclaredMethods()))
          .filter(method -> Modifier.isAbstract(method.getModifiers()))
          .forEach(method -> methods.add(method(method)));
    }
    return methods;
  }

  static boolean isOffered(Class<?> type) {
    return Modifier.isPublic(type.getModifiers())
        && !(type.getPackageName() + ".").contains(".internal.")
        && (type.getEnclosingClass() == null || isOffered(type.getEnclosingClass()));
  }

  private static boolean isExtensible(Class<?> type) {
    return !Modifier.isFinal(type.getModifiers())
        && !type.isSealed()
        && (type.isInterface() || offered(type.getDeclaredConstructors()).findAny().isPresent());
  }

  private static Stream<Class<?>> hierarchy(Class<?> type) {
    Stream<Class<?>> parents =
        Stream.concat(Stream.ofNullable(type.getSuperclass()), Stream.of(type.getInterfaces()));
    return Stream.concat(Stream.of(type), parents.flatMap(ClassSurface::hierarchy));
  }

  private static <M extends Member> Stream<M> offered(M[] members) {
    return Arrays.stream(members)
        .filter(member -> !member.isSynthetic())
        .filter(member -> (member.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0);
  }

  private static String field(Field field) {
    return field.getName() + " " + name(field.getGenericType()) + modifiers(field);
  }

  private static String method(Method method) {
    return method.getName()
        + parameters(method)
        + " "
        + name(method.getGenericReturnType())
        + modifiers(method);
  }

  private static String parameters(Executable callable) {
    return Stream.of(callable.getGenericParameterTypes())
            .map(ClassSurface::name)
            .collect(joining(", ", "(", callable.isVarArgs() ? "...)" : ")"))
        + Stream.of(callable.getExceptionTypes())
            .map(thrown -> " throws " + name(thrown))
            .sorted()
            .collect(joining());
  }

  private static String modifiers(Member member) {
    String words =
        Modifier.toString(member.getModifiers() & (Modifier.PROTECTED | Modifier.STATIC));
    return words.isEmpty() ? "" : ", " + words;
  }

  static String name(Type type) {
    return type.getTypeName().replaceAll("\\b(java\\.lang|java\\.util|dev\\.weir)\\.", "");
  }
}
