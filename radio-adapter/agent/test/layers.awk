# Reads the objects' symbols from `nm -A -P -g`, and fails on each use of a symbol that is not in a
# lower layer. A circle cannot go downwards all the way round, so this finds every one.
BEGIN {
  for (height = split(layers, layer, " "); height > 0; height--) {
    for (i = split(layer[height], names, ","); i > 0; i--) level[names[i]] = height
  }
}

{
  file = $1
  gsub(/.*\/|\.o:$/, "", file)
  if ($3 == "U") uses[file, $2] = 1
  else home[$2] = file
  files[file] = 1
}

function fail(why) {
  print why
  failed = 1
}

END {
  if (!NR) fail("nm gave no symbols")
  for (file in files) {
    if (!(file in level)) fail(file ".c is in no layer; add it to LAYERS in the Makefile")
  }
  for (use in uses) {
    split(use, pair, SUBSEP)
    if (pair[2] in home && level[home[pair[2]]] >= level[pair[1]]) {
      fail(pair[1] ".c uses " pair[2] " of " home[pair[2]] ".c, which is not in a lower layer")
    }
  }
  exit failed
}
