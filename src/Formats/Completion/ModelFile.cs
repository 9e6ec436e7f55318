using System.Text;

namespace NativeSdp.Formats;

/// <summary>
/// Completion models in a binary format with a version and checksums. A path is replaced atomically; a stream is left
/// open. A file that is cut off or altered throws <see cref="InputException"/>.
/// </summary>
public static class ModelFile
{
    private const int Version = 1;

    internal static ReadOnlySpan<byte> Signature => "NSDPMODL"u8;

    /// <summary>Writes a model.</summary>
    public static void Save(CompletionModel model, string path) =>
        AtomicFile.Write(path, stream => Save(model, stream));

    /// <inheritdoc cref="Save(CompletionModel, string)"/>
    public static void Save(CompletionModel model, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(model);
        using var output = new SealedWriter(stream, Signature, Version);
        (byte[] rowLabels, byte[] columnLabels) = (Pack(model.RowLabels), Pack(model.ColumnLabels));
        output.Write<int>([model.Rows, model.Columns, model.Rank, rowLabels.Length, columnLabels.Length]);
        output.Seal();
        output.Write<double>(
            [model.Lambda, model.OverallMean, model.OffsetShrinkage, model.Range.Least, model.Range.Most]);
        output.Write<double>(model.Offsets);
        output.Write<double>(model.Means);
        for (int index = 0; index < model.Factor.Order; index++)
        {
            output.Write(model.Factor.Row(index));
        }

        output.Write<byte>(rowLabels);
        output.Write<byte>(columnLabels);
        output.Seal();
    }

    /// <summary>Reads a model, which may be gzipped.</summary>
    public static CompletionModel Load(string path)
    {
        using Stream stream = InputStream.Open(path);
        return Load(stream, InputStream.NameOf(path));
    }

    /// <inheritdoc cref="Load(string)"/>
    public static CompletionModel Load(Stream stream) => Load(stream, "model");

    internal static CompletionModel Load(Stream stream, string name)
    {
        using var input = new SealedReader(stream, name, "model", Signature, Version);
        Span<int> sizes = stackalloc int[5];
        input.Read(sizes);
        input.CheckSeal();
        (int rows, int columns, int rank) = (sizes[0], sizes[1], sizes[2]);
        if (sizes.ContainsAnyInRange(int.MinValue, -1) || Math.Min(rows, columns) < Math.Max(rank, 1)
            || (long)rows + columns > GramStructure.MaxOrder)
        {
            throw input.Damaged();
        }

        var model = new CompletionModel(rows, columns, rank);
        Span<double> numbers = stackalloc double[5];
        input.Read(numbers);
        (model.Lambda, model.OverallMean, model.OffsetShrinkage, model.Range) =
            (numbers[0], numbers[1], numbers[2], (numbers[3], numbers[4]));
        input.Read<double>(model.Offsets);
        input.Read<double>(model.Means);
        model.Factor.Reshape(0, rank);
        for (int index = 0; index < model.Factor.Order; index++)
        {
            input.Read(model.Factor.Block.Row(index)[..rank]);
        }

        (byte[] rowLabels, byte[] columnLabels) = (new byte[sizes[3]], new byte[sizes[4]]);
        input.Read<byte>(rowLabels);
        input.Read<byte>(columnLabels);
        input.CheckSeal();
        input.CheckEnd();
        try
        {
            (model.RowLabels, model.ColumnLabels) = (Unpack(rowLabels, rows), Unpack(columnLabels, columns));
        }
        catch (Exception error) when (error is IOException or FormatException)
        {
            throw input.Damaged();
        }

        return model.Range.Least <= model.Range.Most ? model : throw input.Damaged();
    }

    internal static byte[] Pack(IReadOnlyList<string>? labels)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes, Encoding.UTF8);
        foreach (string label in labels ?? [])
        {
            writer.Write(label);
        }

        return bytes.ToArray();
    }

    internal static string[]? Unpack(byte[] bytes, int count)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes), Encoding.UTF8);
        return bytes.Length == 0 ? null : [.. Enumerable.Range(0, count).Select(_ => reader.ReadString())];
    }
}
