namespace NativeSdp.Formats;

/// <summary>The words of an SDPA file, without its comments, braces, commas and "= mDIM" tails.</summary>
internal sealed class SdpaTokens(LineReader lines)
{
    private int _at, _end;

    public LineReader Lines => lines;

    public bool AtLineEnd => Peek().IsEmpty;

    public bool LineHasBraces => lines.Line[.._end].ContainsAny("{("u8);

    /// <summary>Moves to the next line that has a word.</summary>
    public bool NextLine()
    {
        while (lines.MoveNext())
        {
            int comment = lines.Line.IndexOfAny("\"*=#"u8);
            (_at, _end) = (0, comment < 0 ? lines.Line.Length : comment);
            if (!AtLineEnd)
            {
                return true;
            }

            RefuseExtensions(Blanks.Trim(lines.Line));
        }

        _at = _end = 0;
        return false;
    }

    /// <summary>The next word of this line, or nothing.</summary>
    public ReadOnlySpan<byte> Peek()
    {
        ReadOnlySpan<byte> line = lines.Line[.._end];
        while (_at < line.Length && IsSeparator(line[_at]))
        {
            _at++;
        }

        int end = _at;
        while (end < line.Length && !IsSeparator(line[end]))
        {
            end++;
        }

        return line[_at..end];
    }

    /// <summary>Takes the next word of this line, or nothing.</summary>
    public ReadOnlySpan<byte> Take()
    {
        ReadOnlySpan<byte> word = Peek();
        _at += word.Length;
        return word;
    }

    /// <summary>Takes the next word, from a later line if need be.</summary>
    public ReadOnlySpan<byte> Take(string what) =>
        !AtLineEnd || NextLine() ? Take()
        : throw (lines.Number == 0 ? lines.Error($"the file is empty.")
            : lines.Error($"the file ends before {what}: it is cut off."));

    /// <summary>Drops the rest of the line if it is a remark, which begins with no number.</summary>
    public void SkipRemark() => _at = Numbers.TryParse(Peek(), out _) ? _at : _end;

    public int CountWordsLeft()
    {
        (int start, int count) = (_at, 0);
        while (!Take().IsEmpty)
        {
            count++;
        }

        _at = start;
        return count;
    }

    /// <summary>Reads the rest of a line "matrix block row column value".</summary>
    public (int Matrix, Entry Entry) TakeEntry(BlockLayout layout, int firstMatrix, int lastMatrix)
    {
        int matrix = Numbers.ParseWhole(TakeField(), lines, "the matrix number", firstMatrix, lastMatrix);
        int block = Numbers.ParseWhole(TakeField(), lines, "the block number", 1, layout.Blocks.Length) - 1;
        Cone cone = layout.Blocks[block];
        int row = Numbers.ParseWhole(TakeField(), lines, "the row", 1, cone.Size) - 1;
        int column = Numbers.ParseWhole(TakeField(), lines, "the column", 1, cone.Size) - 1;
        double value = Numbers.ParseFinite(TakeField(), lines, "the value");
        return !AtLineEnd ? throw lines.Error($"{LineReader.Quote(Peek())} follows the five numbers of an entry.")
            : row != column && cone.Kind != ConeKind.Psd
                ? throw lines.Error($"block {block + 1} is diagonal, and this entry is off its diagonal.")
            : (matrix, new(block, row, column, value));
    }

    // The last two make up a no-break space.
    private static bool IsSeparator(byte letter) =>
        letter is <= (byte)' ' or (byte)',' or (byte)';' or (byte)'{' or (byte)'}' or (byte)'(' or (byte)')' or 0xC2
            or 0xA0;

    private ReadOnlySpan<byte> TakeField() =>
        Take() is { IsEmpty: false } word ? word
        : throw lines.Error(
            $"an entry needs five numbers (matrix, block, row, column, value). The file may be cut off.");

    // SCIP-SDP puts these in what is a comment to others. Ignoring them would solve another problem.
    private void RefuseExtensions(ReadOnlySpan<byte> comment)
    {
        if (comment.SequenceEqual("*INTEGER"u8) || comment.SequenceEqual("*INTEGER*"u8))
        {
            throw lines.Error(
                $"integer variables are not supported. Remove the *INTEGER section to solve the relaxation.");
        }

        if (comment.SequenceEqual("*RANK1"u8))
        {
            throw lines.Error(
                $"rank-one constraints are not supported. Remove the *RANK1 section to solve the relaxation.");
        }
    }
}
