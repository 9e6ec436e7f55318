using System.Text;
using System.Text.Unicode;

namespace NativeSdp.Formats;

/// <summary>The lines of a text input as bytes, ended by LF, CRLF or CR, with the errors that name them.</summary>
internal sealed class LineReader : IDisposable
{
    /// <summary>The longest line, in bytes.</summary>
    public const int MaxLineLength = 1 << 28;

    private readonly Stream _source;
    private readonly bool _ownsSource;
    private Stream? _text;
    private byte[] _buffer = new byte[1 << 16];
    private int _lineStart, _lineLength, _next, _end;
    private bool _exhausted, _repeats;

    public LineReader(string path)
        : this(InputStream.Open(path), InputStream.NameOf(path)) => _ownsSource = true;

    public LineReader(Stream source, string name) => (_source, Name) = (source, name);

    public string Name { get; }

    /// <summary>Hears of what is odd but readable.</summary>
    public Action<string>? Warning { get; init; }

    /// <summary>The number of the present line, from 1.</summary>
    public long Number { get; private set; }

    /// <summary>The present line. It may be changed in place, and lasts until the next move.</summary>
    public Span<byte> Line => _buffer.AsSpan(_lineStart, _lineLength);

    /// <summary>Some tens of kilobytes of what follows the present line.</summary>
    public ReadOnlySpan<byte> Preview
    {
        get
        {
            _ = _text is null && Fill();
            return _buffer.AsSpan(_next.._end);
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

    public bool MoveNext()
    {
        if (_repeats)
        {
            _repeats = false;
            return true;
        }

        int length;
        while ((length = _buffer.AsSpan(_next.._end).IndexOfAny((byte)'\n', (byte)'\r')) < 0
            || _next + length + 1 == _end)
        {
            if (!Fill())
            {
                break;
            }
        }

        (_lineStart, _lineLength) = (_next, length < 0 ? _end - _next : length);
        if (_next == _end)
        {
            return false;
        }

        _next += _lineLength;
        _next = Math.Min(_end, _next + (_buffer.AsSpan(_next.._end) is [(byte)'\r', (byte)'\n', ..] ? 2 : 1));
        Number++;
        return true;
    }

    /// <summary>Makes the next move stay on this line.</summary>
    public void Repeat() => _repeats = true;

    public InputException Error(FormattableString cause) => ErrorAt(Number, cause);

    public InputException ErrorAt(long line, FormattableString cause) => new(Name, line, Guard.Text(cause));

    public void Warn(FormattableString text) => Warning?.Invoke($"{Name}: {Guard.Text(text)}");

    public void Dispose()
    {
        _text?.Dispose();
        if (_ownsSource)
        {
            _source.Dispose();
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
        return target.AsSpan(unread, count).Contains((byte)0)
            ? throw ErrorAt(0, $"this is not a text file: it holds zero bytes.")
            : true;
    }

    private int Read(Span<byte> target)
    {
        try
        {
            return (_text ??= InputStream.Decode(_source))
                .ReadAtLeast(target, target.Length, throwOnEndOfStream: false);
        }
        catch (InvalidDataException)
        {
            throw ErrorAt(0, $"the gzip data is cut off or damaged.");
        }
    }
}
