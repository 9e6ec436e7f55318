using System.Text;
using System.Text.Unicode;

namespace NativeSdp.Formats;

/// <summary>The lines of a text input as bytes, ended by LF, CRLF or CR, with the errors that name them.</summary>
internal sealed class LineReader : IDisposable
{
    /// <summary>The longest line, in bytes.</summary>
    public const int MaxLineLength = 1 << 28;

    private const int PreviewLines = 6, MostPreview = 1 << 23;
    private readonly Stream _source;
    private readonly bool _ownsSource;
    private Stream? _text;
    private byte[] _buffer = new byte[1 << 16];
    private int _lineStart, _lineLength, _next, _end;
    private long _joined;
    private bool _exhausted, _repeats, _hasWarnedOfEncoding;

    public LineReader(string path)
        : this(InputStream.Open(path), InputStream.NameOf(path)) => _ownsSource = true;

    public LineReader(Stream source, string name) => (_source, Name) = (source, name);

    public string Name { get; }

    /// <summary>Hears of what is odd but readable.</summary>
    public Action<string>? Warning { get; init; }

    /// <summary>The number of the present line, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>The number of the line after the present one and those joined to it.</summary>
    public long NextNumber => Number + 1 + _joined;

    /// <summary>The present line. It may be changed in place, and lasts until the next move.</summary>
    public Span<byte> Line => _buffer.AsSpan(_lineStart, _lineLength);

    /// <summary>What follows the present line. Before the first, that is 64 KB, or more to hold a few lines.</summary>
    public ReadOnlySpan<byte> Preview
    {
        get
        {
            while (Number == 0 && _end < MostPreview
                && CountBreaks(_buffer.AsSpan(_next.._end)) < PreviewLines && Fill())
            {
            }

            ReadOnlySpan<byte> rest = _buffer.AsSpan(_next.._end);
            return _exhausted ? rest : Quotes.WithoutCutCell(rest);
        }
    }

    /// <summary>UTF-8, or else the Windows code page of western Europe.</summary>
    public static string Decode(ReadOnlySpan<byte> text) =>
        (Utf8.IsValid(text) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!).GetString(text);

    /// <summary>A piece of the input, made short and printable for a message.</summary>
    public static string Quote(ReadOnlySpan<byte> text)
    {
        const int Longest = 40;
        string whole = Decode(text[..Math.Min(text.Length, 1024)]);
        string shown = whole.Length > Longest ? whole[..Longest] + "..." : whole;
        return $"'{string.Concat(shown.Select(letter => char.IsControl(letter) ? ' ' : letter))}'";
    }

    /// <inheritdoc cref="Quote(ReadOnlySpan{byte})"/>
    public static string Quote(string text) => Quote(Encoding.UTF8.GetBytes(text));

    /// <summary>A piece of the present line.</summary>
    public ReadOnlySpan<byte> Part(int start, int length) => new(_buffer, _lineStart + start, length);

    public bool MoveNext()
    {
        if (_repeats)
        {
            _repeats = false;
            return true;
        }

        if (!TakeLine(0))
        {
            return false;
        }

        (Number, _joined) = (NextNumber, 0);
        return true;
    }

    /// <summary>Adds the line break and the next line to the present one, which keeps its number.</summary>
    public bool TryJoinNext()
    {
        int taken = _next - _lineStart;
        (_next, _joined) = (_lineStart, _joined + (_text is SheetText ? 0 : 1));
        return TakeLine(taken);
    }

    /// <summary>Makes the next move stay on this line.</summary>
    public void Repeat() => _repeats = true;

    public InputException Error(InvariantText cause) => ErrorAt(Number, cause);

    public InputException ErrorAt(long line, InvariantText cause) => new(Name, line, Guard.Text(cause));

    public void Warn(InvariantText text) => Warning?.Invoke($"{Name}: {Guard.Text(text)}");

    public void Dispose()
    {
        _text?.Dispose();
        if (_ownsSource)
        {
            _source.Dispose();
        }
    }

    private static int CountBreaks(ReadOnlySpan<byte> text) => Math.Max(text.Count((byte)'\n'), text.Count((byte)'\r'));

    /// <summary>Makes a line of what is unread, up to the first line break after some bytes.</summary>
    private bool TakeLine(int skipped)
    {
        int length;
        while ((length = _buffer.AsSpan(_next + skipped, _end - _next - skipped).IndexOfAny((byte)'\n', (byte)'\r')) < 0
            || _next + skipped + length + 1 == _end)
        {
            if (!Fill())
            {
                break;
            }
        }

        (_lineStart, _lineLength) = (_next, length < 0 ? _end - _next : skipped + length);
        _next += _lineLength;
        if (length >= 0)
        {
            _next += _buffer[_next] == '\r' && _next + 1 < _end && _buffer[_next + 1] == '\n' ? 2 : 1;
        }

        return length >= 0 || _lineLength > skipped;
    }

    /// <summary>Western text has its accents one or two at a time; other code pages fill whole words.</summary>
    private void CheckEncoding(ReadOnlySpan<byte> text)
    {
        // A letter may be cut at either end.
        int first = text.IndexOfAnyInRange((byte)0, (byte)0x7F), last = text.LastIndexOfAnyInRange((byte)0, (byte)0x7F);
        if (_hasWarnedOfEncoding || first < 0 || Utf8.IsValid(text[first..last]))
        {
            return;
        }

        for (; text.Length > 2 && !_hasWarnedOfEncoding; text = text[1..])
        {
            _hasWarnedOfEncoding = text is [> 0xA0, >= 0x80, > 0xA0, ..] or [0xC3, >= 0x80 and < 0xC0, ..];
        }

        if (_hasWarnedOfEncoding)
        {
            Warn($"the text is not UTF-8, and is read as Windows-1252. If labels look wrong, save it as UTF-8.");
        }
    }

    /// <summary>Reads more behind what is unread. False once the input has ended.</summary>
    private bool Fill()
    {
        if (_exhausted)
        {
            return false;
        }

        int unread = _end - _next;
        if (unread >= MaxLineLength)
        {
            throw ErrorAt(Number + 1, $"the line is longer than the limit of {MaxLineLength >> 20} MB.");
        }

        byte[] target = unread > _buffer.Length / 2 ? new byte[2 * _buffer.Length] : _buffer;
        _buffer.AsSpan(_next, unread).CopyTo(target);
        bool first = _text is null;
        int count = Read(target.AsSpan(unread));
        (_buffer, _next, _end, _exhausted) = (target, 0, unread + count, unread + count < target.Length);
        _next = first && target.AsSpan(0, _end).StartsWith("\uFEFF"u8) ? 3 : 0;
        if (target.AsSpan(unread, count).Contains((byte)0))
        {
            throw ErrorAt(0, $"this is not a text file: it holds zero bytes.");
        }

        CheckEncoding(target.AsSpan(unread, count));
        return true;
    }

    private int Read(Span<byte> target)
    {
        try
        {
            return (_text ??= InputStream.Decode(_source, this))
                .ReadAtLeast(target, target.Length, throwOnEndOfStream: false);
        }
        catch (InvalidDataException)
        {
            throw ErrorAt(0, $"the gzip data is cut off or damaged.");
        }
    }
}
