local best = {}
for item = 1, 41 do
  best[item] = {}
  for room = 1, 1001 do best[item][room] = 0 end
end
local function solve(bonus)
  for item = 1, 40 do
    local weight, price, row = 3 * item + 7, item * (50 - item) + bonus, item + 1
    for room = 1, 1001 do
      best[row][room] = best[item][room]
      if room > weight then
        local with = best[item][room - weight] + price
        if with > best[row][room] then best[row][room] = with end
      end
    end
  end
  return best[41][1001]
end
local total = 0
for round = 0, 199 do total = total + solve(round) end
print(total)
