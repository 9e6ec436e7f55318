namespace NativeSdp.Formats;

/// <summary>Input that cannot be read. The message names the file, the line and the cause.</summary>
public sealed class InputException : FormatException
{
    internal InputException(string file, long line, string cause)
        : base(line > 0 ? Guard.Text($"{file}, line {line}: {cause}") : $"{file}: {cause}") => Line = line;

    /// <summary>The line at fault, counted from 1; 0 when it is the file as a whole.</summary>
    public long Line { get; }
}
