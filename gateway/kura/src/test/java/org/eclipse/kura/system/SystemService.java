package org.eclipse.kura.system;

/** A stand-in for Kura's type of this name, with only what Dormouse uses. */
public interface SystemService {
  String getKuraDataDirectory();
}
