local function median(seed)
  local v = { -1 }
  for i = 2, 501 do
    seed = (seed * 75 + 74) % 65537
    v[i] = seed
  end
  for k = 3, 501 do
    local item, j = v[k], k
    while v[j - 1] > item do
      v[j] = v[j - 1]
      j = j - 1
    end
    v[j] = item
  end
  return v[251]
end
local total = 0
for round = 0, 299 do total = total + median(round) end
print(total)
