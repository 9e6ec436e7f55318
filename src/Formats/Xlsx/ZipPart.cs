using System.IO.Compression;

namespace NativeSdp.Formats;

/// <summary>One file of a zip archive, held to its stated length and checksum.</summary>
internal sealed class ZipPart(ZipArchiveEntry entry) : ForwardStream
{
    private static readonly uint[] s_table =
    [
        .. Enumerable.Range(0, 256).Select(start => Enumerable.Range(0, 8)
            .Aggregate((uint)start, (rest, _) => (rest >> 1) ^ ((rest & 1) * 0xEDB88320))),
    ];

    private readonly Stream _data = entry.Open();
    private uint _crc = uint.MaxValue;
    private long _length;

    public override int Read(Span<byte> buffer)
    {
        int count = _data.Read(buffer);
        foreach (byte next in buffer[..count])
        {
            _crc = s_table[(byte)(_crc ^ next)] ^ (_crc >> 8);
        }

        _length += count;
        return _length > entry.Length || (count == 0 && !buffer.IsEmpty && ~_crc != entry.Crc32)
            ? throw new InvalidDataException()
            : count;
    }

    protected override void Dispose(bool disposing)
    {
        _data.Dispose();
        base.Dispose(disposing);
    }
}
