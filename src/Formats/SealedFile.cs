using System.Runtime.InteropServices;

namespace NativeSdp.Formats;

/// <summary>
/// Writes a signature, a version and little-endian numbers. A seal is the CRC-64 of all that came before it; one after
/// the sizes lets a reader trust them before it takes memory.
/// </summary>
internal sealed class SealedWriter : IDisposable
{
    private readonly BufferedStream _stream;
    private Crc64 _sum;

    public SealedWriter(Stream stream, ReadOnlySpan<byte> signature, int version)
    {
        ArgumentNullException.ThrowIfNull(stream);
        _stream = BitConverter.IsLittleEndian ? new(stream, 1 << 16) : throw new PlatformNotSupportedException();
        Write(signature);
        Write([version]);
    }

    public void Write<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        _stream.Write(MemoryMarshal.AsBytes(values));
        _sum.Add(MemoryMarshal.AsBytes(values));
    }

    public void Seal() => Write([_sum.Value]);

    /// <summary>Leaves the stream open.</summary>
    public void Dispose() => _stream.Flush();
}

/// <summary>Reads what a <see cref="SealedWriter"/> wrote.</summary>
internal sealed class SealedReader : IDisposable
{
    private readonly BufferedStream _stream;
    private readonly string _name, _kind;
    private Crc64 _sum;

    public SealedReader(Stream stream, string name, string kind, ReadOnlySpan<byte> signature, int latestVersion)
    {
        ArgumentNullException.ThrowIfNull(stream);
        (_name, _kind) = (name, kind);
        _stream = new(Guarded(() => InputStream.Decode(stream)), 1 << 16);
        byte[] found = new byte[signature.Length];
        Span<int> version = [0];
        Read<byte>(found);
        if (!signature.SequenceEqual(found))
        {
            throw new InputException(name, 0, $"this is not a {kind} file.");
        }

        Read(version);
        if (version[0] < 1 || version[0] > latestVersion)
        {
            throw new InputException(name, 0, Guard.Text(
                $"the {kind} has format version {version[0]}, and this release reads up to {latestVersion}."));
        }
    }

    public void Read<T>(Span<T> values)
        where T : unmanaged
    {
        try
        {
            _stream.ReadExactly(MemoryMarshal.AsBytes(values));
        }
        catch (Exception error) when (error is EndOfStreamException or InvalidDataException)
        {
            throw Damaged();
        }

        _sum.Add(MemoryMarshal.AsBytes(values));
    }

    public void CheckSeal()
    {
        ulong expected = _sum.Value;
        Span<ulong> found = [0];
        Read(found);
        _ = found[0] == expected ? 0 : throw Damaged();
    }

    public void CheckEnd() => _ = Guarded(_stream.ReadByte) < 0 ? 0 : throw Damaged();

    public InputException Damaged() => new(_name, 0, $"the {_kind} file is cut off or altered.");

    public void Dispose() => _stream.Dispose();

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidDataException)
        {
            throw Damaged();
        }
    }
}
