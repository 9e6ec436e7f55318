using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace NativeSdp;

/// <summary>
/// The seam between the solvers and the processes that share a problem's entries. Whatever is summed over entries goes
/// through here. All else is computed by every process from the same bits, so all take the same branches.
/// </summary>
/// <remarks>
/// Each operation opens with one small gather. It carries what only one process can know, that it has failed or wants
/// to stop, so all learn of that at the same point of the program.
/// </remarks>
internal sealed class Shards
{
    private const int MostBytesAtOnce = 1 << 28;
    private readonly ICollectives? _collectives;
    private readonly Note[] _notes;
    private readonly double[] _numbers;
    private string? _farewell;

    public Shards(ICollectives? collectives)
    {
        (Index, Count) = (collectives?.Rank ?? 0, collectives?.Size ?? 1);
        (_collectives, _notes, _numbers) = (Count > 1 ? collectives : null, new Note[Count], new double[Count]);
    }

    private enum Step
    {
        Number,
        Sum,
        Broadcast,
        Exchange,
        Finish,
        Failure,
        Leaving,
    }

    /// <summary>One process with all the entries.</summary>
    public static Shards Whole { get; } = new(null);

    public int Index { get; }

    public int Count { get; }

    public bool IsWhole => _collectives is null;

    /// <summary>The first process reports and writes.</summary>
    public bool IsFirst => Index == 0;

    /// <summary>The limits of the solve that is running.</summary>
    public AgreedStop? Stop { get; set; }

    /// <summary>Where each of some runs begins, when they lie one after the other.</summary>
    public static int[] Starts(ReadOnlySpan<int> lengths)
    {
        int[] starts = new int[lengths.Length];
        for (int k = 1; k < lengths.Length; k++)
        {
            starts[k] = starts[k - 1] + lengths[k - 1];
        }

        return starts;
    }

    public double Sum(double own)
    {
        if (IsWhole)
        {
            return own;
        }

        double sum = 0;
        foreach (double part in Gather(own))
        {
            sum += part;
        }

        return sum;
    }

    public double Max(double own)
    {
        foreach (double other in IsWhole ? [] : Gather(own))
        {
            own = Math.Max(own, other);
        }

        return own;
    }

    public bool Any(bool own) => Max(own ? 1 : 0) > 0;

    /// <summary>The 2-norm of a vector of which each process has a part.</summary>
    public double Norm(ReadOnlySpan<double> own) =>
        IsWhole ? Vectors.Norm(own) : Vectors.Norm(Gather(Vectors.Norm(own)));

    /// <summary>Replaces each number by its sum over the processes.</summary>
    public void Sum(Span<double> values)
    {
        if (_collectives is not null)
        {
            Meet(Step.Sum, values.Length);
            _collectives.AllReduce(values);
        }
    }

    /// <summary>A number from each process, in their order.</summary>
    public long[] Each(long own)
    {
        if (IsWhole)
        {
            return [own];
        }

        Meet(Step.Number, 0, own);
        return Array.ConvertAll(_notes, note => note.Value);
    }

    /// <summary>Overwrites the values with the source's, which are as many.</summary>
    public void Broadcast<T>(Span<T> values, int source = 0)
        where T : unmanaged
    {
        for (int most = MostBytesAtOnce / Unsafe.SizeOf<T>(); _collectives is not null && !values.IsEmpty;)
        {
            Span<T> some = values[..Math.Min(most, values.Length)];
            Meet(Step.Broadcast, some.Length);
            _collectives.Broadcast(MemoryMarshal.AsBytes(some), source);
            values = values[some.Length..];
        }
    }

    /// <summary>A copy of the source's values, whose number the others need not know.</summary>
    public T[] From<T>(int source, ReadOnlySpan<T> own)
        where T : unmanaged
    {
        long length = Each(own.Length)[source];
        T[] values = source == Index ? own.ToArray() : new T[length];
        Broadcast<T>(values, source);
        return values;
    }

    /// <summary>A text from each process, in their order.</summary>
    public string[] Each(string own) =>
    [
        .. Enumerable.Range(0, Count)
            .Select(source => Encoding.UTF8.GetString(From<byte>(source, Encoding.UTF8.GetBytes(own)))),
    ];

    /// <summary>The values of all processes in their order, a part at a time. All must go through to the end.</summary>
    public IEnumerable<T> Concatenate<T>(T[] own)
        where T : unmanaged
    {
        const int Part = 1 << 16;
        foreach ((int source, long length) in Each(own.Length).Index())
        {
            for (long first = 0; first < length; first += Part)
            {
                int count = (int)Math.Min(Part, length - first);
                foreach (T value in From<T>(source, source == Index ? own.AsSpan((int)first, count) : []))
                {
                    yield return value;
                }
            }
        }
    }

    /// <summary>Throws on every process unless all give the same text.</summary>
    public void RequireSame(string own, string what, string advice = "")
    {
        string[] all = Each(own);
        if (Array.FindIndex(all, text => text != all[0]) is > 0 and int other)
        {
            throw new ShardException(Guard.Text(
                $"The processes differ in {what}: process 0 has {all[0]}, "
                + $"and process {other} has {all[other]}.{advice}"));
        }
    }

    /// <summary>Sends one run of values to each process, and takes one from each. Both stay under 2 GB.</summary>
    public void Exchange<T>(ReadOnlySpan<T> sent, int[] sentCounts, Span<T> received, int[] receivedCounts)
        where T : unmanaged
    {
        static int[] InBytes(int[] counts) => Array.ConvertAll(counts, count => count * Unsafe.SizeOf<T>());
        (int[] sentLengths, int[] receivedLengths) = (InBytes(sentCounts), InBytes(receivedCounts));
        Meet(Step.Exchange, 0);
        _collectives!.AllToAll(
            MemoryMarshal.AsBytes(sent), sentLengths, MemoryMarshal.AsBytes(received), receivedLengths);
    }

    /// <summary>Waits for the others, which may yet fail.</summary>
    public void Finish()
    {
        if (!IsWhole)
        {
            Meet(Step.Finish, 0);
        }
    }

    /// <summary>
    /// Makes the others throw at their next operation. Of several failures, all report the one of the least
    /// precedence, whose message this returns.
    /// </summary>
    public string Fail(string message, long precedence = 0)
    {
        if (IsWhole || _farewell is not null)
        {
            return message;
        }

        Post(new(Step.Failure, SolveStatus.Optimal, Encoding.UTF8.GetByteCount(message), precedence));
        return _farewell ?? HearFailure(message);
    }

    /// <summary>Makes the others throw at every further operation, where they would wait for ever.</summary>
    public void Leave()
    {
        if (!IsWhole && _farewell is null)
        {
            Post(new(Step.Leaving, SolveStatus.Optimal, 0, 0));
        }
    }

    private ReadOnlySpan<double> Gather(double own)
    {
        Meet(Step.Number, 0, BitConverter.DoubleToInt64Bits(own));
        for (int k = 0; k < Count; k++)
        {
            _numbers[k] = BitConverter.Int64BitsToDouble(_notes[k].Value);
        }

        return _numbers;
    }

    private void Meet(Step step, int length, long value = 0)
    {
        if (_farewell is not null)
        {
            throw new ShardException(_farewell);
        }

        Post(new(step, Stop?.Wish ?? SolveStatus.Optimal, length, value));
        (bool hasFailed, bool isInStep) = (false, true);
        foreach (Note note in _notes)
        {
            hasFailed |= note.Step == Step.Failure;
            isInStep &= note.Step == step && note.Length == length;
            if (note.Wish != SolveStatus.Optimal)
            {
                Stop?.Agree(note.Wish);
            }
        }

        if (!isInStep)
        {
            throw new ShardException(_farewell ?? (hasFailed ? HearFailure("")
                : "The processes fell out of step. They need the same build, processor and system libraries."));
        }
    }

    private void Post(Note own)
    {
        _collectives!.AllGather(MemoryMarshal.AsBytes(new Span<Note>(ref own)), MemoryMarshal.AsBytes(_notes.AsSpan()));
        if (Array.FindIndex(_notes, static note => note.Step == Step.Leaving) is >= 0 and int leaver)
        {
            _farewell = Guard.Text($"Process {leaver} has left the job.");
        }
    }

    private string HearFailure(string own)
    {
        int source = Enumerable.Range(0, Count).Where(k => _notes[k].Step == Step.Failure).MinBy(k => _notes[k].Value);
        byte[] text = source == Index ? Encoding.UTF8.GetBytes(own) : new byte[_notes[source].Length];
        _collectives!.Broadcast(text, source);
        return Encoding.UTF8.GetString(text);
    }

    /// <summary>A wish of Optimal is a wish to go on.</summary>
    private readonly record struct Note(Step Step, SolveStatus Wish, long Length, long Value);
}

/// <summary>A failure that every process knows of already.</summary>
internal sealed class ShardException(string message) : InvalidOperationException(message);
