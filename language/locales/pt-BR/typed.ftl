typed-in-hours =
    Mon: Seg, segunda, segunda-feira
    Tue: Ter, terça, terça-feira
    Wed: Qua, quarta, quarta-feira
    Thu: Qui, quinta, quinta-feira
    Fri: Sex, sexta, sexta-feira
    Sat: Sáb, sábado, sábados
    Sun: Dom, domingo, domingos
    to: a, às, até
    closed: fechado
    every: todos, todo
    day: dias, dia
    only: só, somente, apenas
    : de, das, e, os, aos
typed-in-services =
    deposit: sinal, depósito, entrada
    from: desde, a partir de
    free: grátis, gratuito
    min: min, minutos
    hours: horas, hora
typed-in-days-off =
    Jan: jan, janeiro
    Feb: fev, fevereiro
    Mar: mar, março
    Apr: abr, abril
    May: mai, maio
    Jun: jun, junho
    Jul: jul, julho
    Aug: ago, agosto
    Sep: set, setembro
    Oct: out, outubro
    Nov: nov, novembro
    Dec: dez, dezembro
    to: a, até
    every: todo, todos
    year: ano, anos
    : de, os
typed-to-opt-out = pare, parar, sair, descadastrar, quero sair da lista, me tire da lista, me tirem da lista, não quero mais mensagens, não quero receber mais mensagens, não quero mais receber mensagens, não me mande mais mensagens, não me mandem mais mensagens, não me envie mais mensagens, não me enviem mais mensagens, pare de me mandar mensagens, parem de me mandar mensagens
typed-to-opt-in = voltar
typed-to-connect = configurar, configure, conectar, conecte
typed-to-skip = pular
typed-not = não, nunca, sem
typed-to-confirm = sim, confirmo, confirmar, confirmado, confirmada, sim confirmo, sim confirmado, estarei lá, sim estarei lá
typed-to-cancel = não, cancelar, não posso ir, não vou poder ir
typed-courtesies = por, favor, porfavor, obrigado, obrigada
typed-for-money =
    €: euro, euros
    £: libra, libras
    $: dólar, dólares
    R$: real, reais
