-- `print` would flush every line.
local write = io.write
for row = 1, 2000 do
  for column = 1, 1000 do write(row * column, "\n") end
end
