using System.Globalization;
using System.Text;

namespace NativeSdp.Formats;

/// <summary>Buffered UTF-8 text, with numbers in the shortest form that reads back to the same bits.</summary>
internal sealed class TextOutput(Stream stream)
{
    private const int LongestNumber = 32;
    private readonly byte[] _buffer = new byte[1 << 16];
    private int _count;

    /// <summary>Runs the writer and flushes what it wrote. The stream stays open.</summary>
    public static void To(Stream stream, Action<TextOutput> write)
    {
        var output = new TextOutput(stream);
        write(output);
        output.Flush();
    }

    public TextOutput Write(double value, char end)
    {
        (value == 0 ? 0 : value).TryFormat(Room(), out int length, default, CultureInfo.InvariantCulture);
        return End(length, end);
    }

    public TextOutput Write(int value, char end)
    {
        value.TryFormat(Room(), out int length, default, CultureInfo.InvariantCulture);
        return End(length, end);
    }

    public TextOutput Write(string text)
    {
        if (Encoding.UTF8.TryGetBytes(text, _buffer.AsSpan(_count), out int length))
        {
            _count += length;
        }
        else
        {
            Flush();
            stream.Write(Encoding.UTF8.GetBytes(text));
        }

        return this;
    }

    public void WriteLine(ReadOnlySpan<double> values, char separator)
    {
        for (int k = 0; k < values.Length; k++)
        {
            Write(values[k], k + 1 < values.Length ? separator : '\n');
        }

        Write(values.IsEmpty ? "\n" : "");
    }

    private Span<byte> Room()
    {
        if (_count + LongestNumber > _buffer.Length)
        {
            Flush();
        }

        return _buffer.AsSpan(_count);
    }

    private TextOutput End(int length, char end)
    {
        _buffer[_count + length] = (byte)end;
        _count += length + 1;
        return this;
    }

    private void Flush()
    {
        stream.Write(_buffer, 0, _count);
        _count = 0;
    }
}
