package io.dormouse.gateway.kura;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;

/** Folders and files that must outlast a power cut. */
final class DurableFolders {
  private DurableFolders() {}

  /** Makes a folder that other users cannot read, unless there is one already. */
  static void createFolder(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      Path parent = Files.createDirectories(folder.resolve("..").normalize());
      Files.createDirectory(
          folder,
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwxr-x---")));
      sync(parent);
    }
  }

  /** Waits until a file's content, or a folder's names, are on the disk. */
  static void sync(Path fileOrFolder) throws IOException {
    try (FileChannel channel = FileChannel.open(fileOrFolder)) {
      channel.force(true);
    }
  }
}
