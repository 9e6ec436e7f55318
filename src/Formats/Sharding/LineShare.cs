namespace NativeSdp.Formats;

/// <summary>The lines of a file that one of several readers parses. The default is all of them.</summary>
internal readonly record struct LineShare(int Index, int Count)
{
    public bool Owns(long line) => Count <= 1 || line % Count == Index;

    /// <summary>Passes over the lines that others parse, without splitting them into cells.</summary>
    public void SkipOthers(LineReader lines)
    {
        while (!Owns(lines.Number + 1) && lines.MoveNext())
        {
        }
    }
}
