package io.dormouse.gateway.kura.host;

import java.util.Collections;
import java.util.Dictionary;
import java.util.Hashtable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import org.osgi.framework.BundleContext;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceRegistration;
import org.osgi.util.tracker.ServiceTracker;

/** Looks in the OSGi service registry, through the bundle's optional imports. */
final class OsgiRegistry implements Registry {
  private static final String PREFIX = "org.eclipse.kura.";
  private static final String CONFIGURATION = "org.osgi.service.cm.Configuration";

  private final BundleContext context;
  private final Map<String, ServiceTracker<Object, Object>> trackers = new ConcurrentHashMap<>();
  private final List<ServiceRegistration<?>> offered = new CopyOnWriteArrayList<>();

  OsgiRegistry(BundleContext context) {
    this.context = context;
  }

  @Override
  public Optional<Class<?>> type(String name) {
    return load(PREFIX + name);
  }

  @Override
  public Optional<Service> find(String name, String filter) {
    return lookUp(PREFIX + name, filter);
  }

  @Override
  @SuppressWarnings("JdkObsolete") // OSGi gives nothing but a Dictionary.
  public Optional<Map<String, ?>> configuration(String pid) {
    return lookUp(CONFIGURATION + "Admin", "")
        .map(admin -> (Object[]) admin.call("listConfigurations", "(service.pid=" + pid + ")"))
        .flatMap(found -> load(CONFIGURATION).map(type -> new Service(type, found[0])))
        .map(stored -> (Dictionary<?, ?>) stored.call("getProperties"))
        .map(
            properties ->
                Collections.list(properties.keys()).stream()
                    .collect(Collectors.toMap(String::valueOf, properties::get)));
  }

  @Override
  @SuppressWarnings("JdkObsolete") // OSGi takes nothing but a Dictionary.
  public void offer(String name, Object service, Map<String, String> properties) {
    offered.add(context.registerService(PREFIX + name, service, new Hashtable<>(properties)));
  }

  @Override
  public void close() {
    offered.forEach(ServiceRegistration::unregister);
    trackers.values().forEach(ServiceTracker::close);
  }

  private Optional<Class<?>> load(String type) {
    try {
      return Optional.of(context.getBundle().loadClass(type));
    } catch (ClassNotFoundException e) {
      return Optional.empty();
    }
  }

  private Optional<Service> lookUp(String type, String filter) {
    String both = "(&(objectClass=" + type + ")" + filter + ")";
    return Optional.ofNullable(trackers.computeIfAbsent(both, this::track).getService())
        .flatMap(instance -> load(type).map(loaded -> new Service(loaded, instance)));
  }

  private ServiceTracker<Object, Object> track(String filter) {
    try {
      ServiceTracker<Object, Object> tracker =
          new ServiceTracker<>(context, context.createFilter(filter), null);
      tracker.open();
      return tracker;
    } catch (InvalidSyntaxException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }
}
