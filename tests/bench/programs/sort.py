def median(seed):
    v = [-1] * 501
    for i in range(1, 501):
        seed = (seed * 75 + 74) % 65537
        v[i] = seed
    for k in range(2, 501):
        item, j = v[k], k
        while v[j - 1] > item:
            v[j] = v[j - 1]
            j -= 1
        v[j] = item
    return v[250]


print(sum(median(seed) for seed in range(300)))
