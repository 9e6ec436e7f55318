namespace NativeSdp.Formats;

/// <summary>CRC-64/XZ. The runtime's hashes would need OpenSSL on the machine.</summary>
internal struct Crc64
{
    private static readonly ulong[] s_table =
    [
        .. Enumerable.Range(0, 256).Select(start => Enumerable.Range(0, 8)
            .Aggregate((ulong)start, (rest, _) => (rest >> 1) ^ ((rest & 1) * 0xC96C5795D7870F42))),
    ];

    public ulong Value { get; private set; }

    public void Add(ReadOnlySpan<byte> bytes)
    {
        (ulong rest, ulong[] table) = (~Value, s_table);
        foreach (byte next in bytes)
        {
            rest = table[(byte)(rest ^ next)] ^ (rest >> 8);
        }

        Value = ~rest;
    }
}
