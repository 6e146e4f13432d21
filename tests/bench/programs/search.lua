local strand = {}
local function base(n)
  if n < 16384 then return "a" end
  if n < 32768 then return "c" end
  if n < 49152 then return "g" end
  return "t"
end
local function occurrences(word)
  local found = 0
  for at = 1, 20000 do
    local k = 0
    while k < 6 and strand[at + k] == strand[word + k] do k = k + 1 end
    if k == 6 then found = found + 1 end
  end
  return found
end
local seed, total = 0, 0
for i = 1, 20006 do
  seed = (seed * 75 + 74) % 65537
  strand[i] = base(seed)
end
for word = 1, 400 do total = total + occurrences(word) end
print(total)
