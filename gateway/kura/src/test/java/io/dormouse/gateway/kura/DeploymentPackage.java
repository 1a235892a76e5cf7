package io.dormouse.gateway.kura;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarInputStream;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.zip.Deflater;

/** A jar in memory: the .dp that the build made, or the bundle inside it. */
record DeploymentPackage(Manifest manifest, Map<String, byte[]> files) {
  static final Path BUILT = Path.of(System.getProperty("dormouse.dp", ""));

  static DeploymentPackage built() throws IOException {
    return read(Files.readAllBytes(BUILT));
  }

  DeploymentPackage bundle() throws IOException {
    return read(files.get(bundleName()));
  }

  String header(String name) {
    return manifest.getMainAttributes().getValue(name);
  }

  /** Writes the same code under another version, as the next build would. */
  Path writeAs(String version, Path file) throws IOException {
    DeploymentPackage bundle = bundle();
    bundle.manifest.getMainAttributes().putValue("Bundle-Version", version);
    ByteArrayOutputStream jar = new ByteArrayOutputStream();
    bundle.write(jar);

    Manifest next = new Manifest(manifest);
    next.getMainAttributes().putValue("DeploymentPackage-Version", version);
    next.getAttributes(bundleName()).putValue("Bundle-Version", version);
    new DeploymentPackage(next, Map.of(bundleName(), jar.toByteArray()))
        .write(Files.newOutputStream(file));
    return file;
  }

  private String bundleName() {
    return manifest.getEntries().keySet().iterator().next();
  }

  private static DeploymentPackage read(byte[] bytes) throws IOException {
    try (JarInputStream in = new JarInputStream(new ByteArrayInputStream(bytes))) {
      Map<String, byte[]> files = new LinkedHashMap<>();
      for (JarEntry entry = in.getNextJarEntry(); entry != null; entry = in.getNextJarEntry()) {
        files.put(entry.getName(), in.readAllBytes());
      }
      return new DeploymentPackage(in.getManifest(), files);
    }
  }

  private void write(OutputStream target) throws IOException {
    try (JarOutputStream out = new JarOutputStream(target, manifest)) {
      out.setLevel(Deflater.NO_COMPRESSION);
      for (Map.Entry<String, byte[]> file : files.entrySet()) {
        out.putNextEntry(new JarEntry(file.getKey()));
        out.write(file.getValue());
      }
    }
  }
}
