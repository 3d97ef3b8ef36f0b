typed-in-hours =
    Mon: Lun, lunes, L
    Tue: Mar, martes, M
    Wed: Mié, miércoles, X
    Thu: Jue, jueves, J
    Fri: Vie, viernes, V
    Sat: Sáb, sábado, sábados, S
    Sun: Dom, domingo, domingos, D
    to: a, hasta
    closed: cerrado
    every: todos, cada
    day: días, día
    only: solo, sólo
    : de, desde, y, los, las
typed-in-services =
    deposit: señal, depósito, anticipo, seña
    from: desde
    free: gratis
    min: min, minutos
    hours: horas, hora
typed-in-days-off =
    Jan: ene, enero
    Feb: feb, febrero
    Mar: mar, marzo
    Apr: abr, abril
    May: may, mayo
    Jun: jun, junio
    Jul: jul, julio
    Aug: ago, agosto
    Sep: sep, sept, septiembre, setiembre
    Oct: oct, octubre
    Nov: nov, noviembre
    Dec: dic, diciembre
    to: al, a, hasta
    every: cada, todos
    year: año, años
    : de, del, desde, el, los
typed-to-opt-out = baja, darme de baja, quiero darme de baja, dadme de baja, denme de baja, dame de baja, parar, no más mensajes, no quiero más mensajes, no quiero recibir más mensajes, no me escriban más, no me escribáis más, no me escribas más, no me escriba más, dejen de escribirme, dejad de escribirme, deja de escribirme, no me envíen más mensajes, no me enviéis más mensajes, no me manden más mensajes, no me mandéis más mensajes
typed-to-opt-in = alta
typed-to-connect = configurar, configura, conectar, conecta
typed-to-skip = omitir, saltar
typed-not = no, nunca, sin
typed-to-confirm = sí, vale, confirmo, confirmar, confirmado, confirmada, sí confirmo, sí confirmado, allí estaré, sí allí estaré, ahí estaré, sí ahí estaré
typed-to-cancel = no, cancelar, no puedo ir
typed-courtesies = por, favor, porfavor, gracias
typed-for-money =
    €: euro, euros
    £: libra, libras
    $: dólar, dólares, peso, pesos
    R$: reales
