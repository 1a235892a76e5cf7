package io.dormouse.gateway.radios;

import io.dormouse.radio.ByteLink;
import io.dormouse.testbed.digimesh.VirtualMesh;
import java.util.concurrent.Executor;

/** The serial line to the gateway's module in a simulated mesh. */
final class MeshLine implements ByteLink {
  private final VirtualMesh mesh;
  private final Executor thread;
  private Listener host;

  MeshLine(VirtualMesh mesh, Executor thread) {
    this.mesh = mesh;
    this.thread = thread;
  }

  @Override
  public String name() {
    return "simulated DigiMesh";
  }

  @Override
  public void open(Listener listener) {
    host = listener;
    mesh.connect(listener::onBytes);
    reopen();
  }

  @Override
  public void write(byte[] bytes) {
    if (host != null) {
      mesh.write(bytes);
    }
  }

  @Override
  public void reopen() {
    thread.execute(
        () -> {
          if (host != null) {
            host.onUp();
          }
        });
  }

  @Override
  public void close() {
    host = null;
    mesh.connect(bytes -> {});
  }
}
