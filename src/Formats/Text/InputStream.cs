using System.IO.Compression;
using System.Text;

namespace NativeSdp.Formats;

/// <summary>Opens an input, and undoes gzip, UTF-16 and .xlsx, all known by their first bytes.</summary>
internal static class InputStream
{
    public const string StandardInput = "-";

    public static string NameOf(string path) => path == StandardInput ? "standard input" : path;

    public static Stream Open(string path)
    {
        try
        {
            return path == StandardInput
                ? Console.OpenStandardInput()
                : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(path.Length == 0 ? "''" : path, 0, error switch
            {
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => "there is no such file.",
                _ when Directory.Exists(path) => "this is a folder, not a file.",
                UnauthorizedAccessException => "permission to read it is denied.",
                _ => error.Message,
            });
        }
    }

    /// <summary>
    /// The text as UTF-8, or in a one-byte code page. Disposing of the result leaves the source open.
    /// </summary>
    public static Stream Decode(Stream source) => Transcode(Unpack(source));

    /// <summary>The same, where the input may also be a workbook.</summary>
    public static Stream Decode(Stream source, LineReader lines)
    {
        PeekedStream stream = Unpack(source);
        return stream.Head switch
        {
            [(byte)'P', (byte)'K', 3, 4] => Workbook.ToText(stream, lines),
            [0xD0, 0xCF, 0x11, 0xE0] => throw lines.ErrorAt(
                0, $"this is an old .xls workbook, or one with a password. Save it as .xlsx or CSV."),
            _ => Transcode(stream),
        };
    }

    /// <summary>Null for a stream that is longer than the limit.</summary>
    public static MemoryStream? ReadAll(Stream source, int limit)
    {
        (MemoryStream all, byte[] piece) = (new(), new byte[1 << 14]);
        while (source.Read(piece) is > 0 and int count)
        {
            if (all.Length + count > limit)
            {
                return null;
            }

            all.Write(piece, 0, count);
        }

        all.Position = 0;
        return all;
    }

    private static PeekedStream Unpack(Stream source)
    {
        var stream = new PeekedStream(source);
        stream.MustNotRunOut = stream.Head is [0x1F, 0x8B, ..];
        return stream.MustNotRunOut ? new(new GZipStream(stream, CompressionMode.Decompress)) : stream;
    }

    private static Stream Transcode(PeekedStream stream)
    {
        Encoding? wide = stream.Head switch
        {
            [0xFF, 0xFE, 0, 0] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0] => Encoding.BigEndianUnicode,
            _ => null,
        };
        return wide is null ? stream : Encoding.CreateTranscodingStream(stream, wide, Encoding.UTF8);
    }

    private sealed class PeekedStream : ForwardStream
    {
        private readonly Stream _source;
        private readonly byte[] _head = new byte[4];
        private int _served;
        private bool _padded;

        public PeekedStream(Stream source)
        {
            _source = source;
            _head = _head[..source.ReadAtLeast(_head, _head.Length, throwOnEndOfStream: false)];
        }

        public ReadOnlySpan<byte> Head => _head;

        /// <summary>
        /// GZipStream takes the end of its input for the end of the data. So one byte is added: after a whole file it
        /// stops there, and after a cut one it asks for more.
        /// </summary>
        public bool MustNotRunOut { get; set; }

        public override int Read(Span<byte> buffer)
        {
            int count = Math.Min(buffer.Length, _head.Length - _served);
            _head.AsSpan(_served, count).CopyTo(buffer);
            _served += count;
            count += count < buffer.Length ? _source.Read(buffer[count..]) : 0;
            if (count > 0 || !MustNotRunOut || buffer.IsEmpty)
            {
                return count;
            }

            (buffer[0], _padded) = (0, _padded ? throw new InvalidDataException() : true);
            return 1;
        }
    }
}
