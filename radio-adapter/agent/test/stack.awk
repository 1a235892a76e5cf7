# Prints the deepest stack, in bytes, of the call graphs that GCC's -fcallgraph-info=su writes.
# Hooks and the C library are not in them.
BEGIN { FS = "\"" }
/^node:/ && match($4, /[0-9]+ bytes/) { frame[$2] = substr($4, RSTART, RLENGTH) + 0 }
/^edge:/ { callees[$2] = callees[$2] " " $4 }

function depth(name,    list, count, i, below, deepest) {
  count = split(callees[name], list, " ")
  for (i = 1; i <= count; i++) {
    below = depth(list[i])
    if (below > deepest) deepest = below
  }
  return frame[name] + deepest
}

END {
  for (name in frame) names[++n] = name
  for (i = 1; i <= n; i++) {
    bytes = depth(names[i])
    if (bytes > worst) worst = bytes
  }
  if (!worst) exit 1
  print worst
}
