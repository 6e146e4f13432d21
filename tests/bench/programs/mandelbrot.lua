local function stays(a, b)
  local x, y = 0.0, 0.0
  for _ = 1, 100 do
    if x * x + y * y > 4.0 then return 0 end
    x, y = x * x - y * y + a, 2.0 * x * y + b
  end
  return 1
end
local inside = 0
for row = 0, 511 do
  for column = 0, 639 do inside = inside + stays(column / 256 - 2, row / 256 - 1) end
end
print(math.floor(inside / 1000))
