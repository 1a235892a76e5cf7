# Completes GCC's call graph, in which a call through a pointer leads nowhere. The agent's lead to
# the node's hooks; the node's lead to the port, which is not counted.
BEGIN { FS = "\"" }
/^graph:/ { in_agent = $2 ~ /agent\// }
/^node:/ && $2 ~ /^src\/hooks\.c:/ { hooks[$2] = 1 }
/^edge:/ && in_agent && $4 == "__indirect_call" { sub(/__indirect_call/, "hooks") }
{ print }
END {
  for (hook in hooks) printf "edge: { sourcename: \"hooks\" targetname: \"%s\" }\n", hook
}
