local function build(depth)
  if depth == 0 then return false end
  return { build(depth - 1), build(depth - 1) }
end
local function size(tree)
  if not tree then return 1 end
  return 1 + size(tree[1]) + size(tree[2])
end
local function rounds(k, total)
  if k == 0 then return total end
  return rounds(k - 1, total + size(build(12)))
end
local lasting = build(17)
print(rounds(500, 0) + size(lasting))
