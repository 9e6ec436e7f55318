namespace NativeSdp;

/// <summary>SplitMix64 (Steele, Lea and Flood): the same numbers on every runtime, without allocating.</summary>
internal struct SeededRandom(ulong seed)
{
    private ulong _state = seed;

    /// <summary>Uniform on [0, 1).</summary>
    public double Next() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    public ulong NextBits()
    {
        ulong bits = _state += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>Uniform on 0 .. count - 1.</summary>
    public int Next(int count) => (int)(Next() * count);

    public double NextGaussian() => Math.Sqrt(-2 * Math.Log(1 - Next())) * Math.Cos(2 * Math.PI * Next());

    public void FillGaussian(Span<double> values)
    {
        foreach (ref double value in values)
        {
            value = NextGaussian();
        }
    }
}
