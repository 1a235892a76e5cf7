package io.dormouse.gateway.kura;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Hashtable;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.SynchronousQueue;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.launch.FrameworkFactory;

/**
 * A process that holds Equinox and nothing of Dormouse, so that the bundle can use only what it
 * brings. {@link Equinox} sends it one command a line.
 */
final class OsgiHost {
  private static final String PID = "io.dormouse.gateway";
  private static final String DEPLOYMENT = "org.osgi.service.deploymentadmin.Deployment";
  private static final String CONFIGURATION = "org.osgi.service.cm.Configuration";

  private static final boolean WITH_KURA = Boolean.getBoolean("kura");

  private final BundleContext context;
  private final KuraServices kura;

  private OsgiHost(BundleContext context) {
    this.context = context;
    kura = WITH_KURA ? new KuraServices(context) : null;
  }

  /** Takes the version of slf4j and the bundles to start. */
  public static void main(String[] arguments) throws Exception {
    Framework framework =
        ServiceLoader.load(FrameworkFactory.class)
            .findFirst()
            .orElseThrow()
            .newFramework(
                Map.of(
                    "org.osgi.framework.storage", "osgi",
                    "org.osgi.framework.storage.clean", "onFirstInit",
                    "org.osgi.framework.system.packages.extra",
                        "org.slf4j;version="
                            + arguments[0]
                            + (WITH_KURA ? KuraServices.PACKAGES : "")));
    framework.start();
    List<Bundle> bundles = new ArrayList<>();
    for (String file : List.of(arguments).subList(1, arguments.length)) {
      bundles.add(framework.getBundleContext().installBundle(Path.of(file).toUri().toString()));
    }
    for (Bundle bundle : bundles) {
      bundle.start();
    }
    OsgiHost host = new OsgiHost(framework.getBundleContext());
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        Socket socket = announce(server).accept()) {
      BufferedReader in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
      PrintWriter out = new PrintWriter(socket.getOutputStream(), true, UTF_8);
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        out.println(host.obey(List.of(line.split("\t"))));
      }
    } catch (InvocationTargetException e) {
      e.getCause().printStackTrace();
    } finally {
      framework.stop();
    }
  }

  private static ServerSocket announce(ServerSocket server) {
    System.out.println("port " + server.getLocalPort() + ": Equinox is ready");
    return server;
  }

  private String obey(List<String> words) throws Exception {
    return switch (words.get(0)) {
      case "install" -> install(Path.of(words.get(1)));
      case "uninstall" -> {
        Object installed = call(DEPLOYMENT + "Admin", "getDeploymentPackage", "dormouse");
        yield "" + installed.getClass().getMethod("uninstall").invoke(installed);
      }
      case "configure" -> configure(words.subList(1, words.size()));
      case "withhold" -> withholdUpdates();
      case "cloud" ->
          kura.obey(words.get(1).split(" ")).stream()
              .map(String::valueOf)
              .collect(Collectors.joining("\t"));
      case "threads" ->
          Thread.getAllStackTraces().keySet().stream()
              .map(Thread::getName)
              .collect(Collectors.joining("\t"));
      default -> throw new IllegalArgumentException(words.get(0));
    };
  }

  /** Answers with the bundle's version and state, since even one that cannot run is installed. */
  private String install(Path file) throws Exception {
    try (InputStream in = Files.newInputStream(file)) {
      call(DEPLOYMENT + "Admin", "installDeploymentPackage", in);
    }
    Bundle bundle =
        Stream.of(context.getBundles())
            .filter(each -> PID.equals(each.getSymbolicName()))
            .findFirst()
            .orElseThrow();
    if (bundle.getState() != Bundle.ACTIVE) {
      bundle.start();
      return "not started";
    }
    return bundle.getVersion().toString();
  }

  private String configure(List<String> pairs) throws Exception {
    Hashtable<String, Object> properties = new Hashtable<>();
    for (int i = 0; i < pairs.size(); i += 2) {
      properties.put(pairs.get(i), pairs.get(i + 1));
    }
    return update(call(CONFIGURATION + "Admin", "getConfiguration", PID, "?"), properties);
  }

  private static String update(Object configuration, Object properties) throws Exception {
    Method update = configuration.getClass().getMethod("update", java.util.Dictionary.class);
    update.setAccessible(true);
    return "" + update.invoke(configuration, properties);
  }

  /** ConfigAdmin has one thread for all its listeners, which this one keeps for ever. */
  private String withholdUpdates() throws Exception {
    Object configuration = call(CONFIGURATION + "Admin", "getConfiguration", "another", "?");
    ClassLoader loader = configuration.getClass().getClassLoader();
    Class<?> type = loader.loadClass(CONFIGURATION + "Listener");
    CountDownLatch entered = new CountDownLatch(1);
    InvocationHandler stuck =
        (proxy, method, arguments) -> {
          if (method.getDeclaringClass() == Object.class) {
            return method.invoke(entered, arguments);
          }
          entered.countDown();
          return new SynchronousQueue<>().take();
        };
    context.registerService(
        type.getName(), Proxy.newProxyInstance(loader, new Class<?>[] {type}, stuck), null);
    update(configuration, new Hashtable<>());
    entered.await();
    return "";
  }

  private Object call(String service, String name, Object... arguments) throws Exception {
    Object instance = context.getService(context.getAllServiceReferences(service, null)[0]);
    Class<?>[] types =
        Stream.of(arguments)
            .map(each -> each instanceof InputStream ? InputStream.class : each.getClass())
            .toArray(Class<?>[]::new);
    return instance
        .getClass()
        .getClassLoader()
        .loadClass(service)
        .getMethod(name, types)
        .invoke(instance, arguments);
  }
}
